/** A note's line beside a later message that may change it, however the two were found. */

import { digest } from "../../base/hash.ts";
import { type Item, isStable, originOf, titleOf, tsOf } from "../../base/item.ts";
import { lastPart, linesIn, oneLine } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import { appliedOn } from "../corrections/applied-line.ts";

const QUOTED_CHARS = 240;
/** A sentence without an end is taken to reach this far on each side. */
const SENTENCE_REACH = 200;
const SEARCHED_CHARS = 400_000;

export type Span = [start: number, end: number];

export interface Pair {
  note: Item;
  line: string;
  noteTime: number | null;
  message: Item;
  /** The words that matter, in the line and in the message. */
  old: Span;
  quote: Span;
  /** Only a pair that a model found has one. */
  summary?: string;
}

export const isNote = ({ section, listedOnly, signals }: Item): boolean =>
  (!listedOnly || listedOnly === "runtime") &&
  signals?.kind !== "template" &&
  (isStable(section) || section === "Working context" || section === "Daily notes");

/** A mark gives its correction as the truth, so a later message can outdate that as it can a note. */
export const correctionsAsNotes = (items: Item[]): Item[] =>
  items.flatMap(({ id, section, trust, time, corrects }) => {
    if (!corrects?.targets.length || time === undefined) return [];
    const subjects = corrects.targets
      .flatMap(({ notes }) => notes.slice(0, 1))
      .map((place) => lastPart(place).replace(/\.\w+$/, ""));
    return [
      {
        id,
        section,
        trust,
        time,
        title: `feedback ${corrects.id}`,
        names: [...new Set(subjects)],
        text: oneLine(corrects.summary),
      },
    ];
  });

/** The lines of a note that can state a fact: not its headings, its code, its finished tasks or what the review wrote. */
export function* statementsOf(note: Item): Generator<{ number: number; text: string; heading: string }> {
  let [number, heading, inFence] = [-1, "", false];
  for (const text of linesIn(note.text.slice(0, SEARCHED_CHARS))) {
    number++;
    if (/^[\s>-]*(?:```|~~~)/.test(text)) inFence = !inFence;
    else if (!inFence && /^#+ /.test(text)) heading = text;
    else if (!inFence && text !== "" && !/^\s*[-*] \[[xX]\]/.test(text) && !appliedOn(text))
      yield { number, text, heading };
  }
}

/** What Slack adds to a message after it was sent: reactions, and the signs of edits and replies. */
export const asSent = (text: string): string =>
  text.replace(/(?:\s(?:\(edited\)|\[:[^\n]{1,600}\]|\[[\d,]+ repl(?:y|ies) not shown\])){1,3}$/, "");

/** The whole sentence or sentences that a span lies in, without a list's marker. Each of a note's properties is one. */
export function sentenceAround(text: string, [start, end]: Span): string {
  const [before, after] = [
    text.slice(Math.max(0, start - SENTENCE_REACH), start),
    text.slice(end, end + SENTENCE_REACH),
  ];
  const own = text.slice(start, end);
  const head =
    /^[\s\S]*(?:[.!?]\s|[。\n]| · )/.exec(before) ?? (start > SENTENCE_REACH ? /^\S*/.exec(before) : undefined);
  const hasEnd =
    /[.!?。]$/.test(own) && !/^[\p{L}\p{N}]/u.test(after.replace(/^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u, " "));
  const tail =
    /^.*?(?:[.!?](?=\s|$)|。|(?=\n| · ))/.exec(after)?.[0] ??
    (end + SENTENCE_REACH < text.length ? after.replace(/\s\S*$/, "") : after);
  const sentence = before.slice(head?.[0].length ?? 0) + own + (hasEnd ? "" : tail);
  return sentence
    .replace(/^[\s>]*(?:(?:[-+*]|\d+[.)]) +(?:\[.\] )?)?/, "")
    .trim()
    .toWellFormed();
}

/** The same for a model's finding and for a match of values, and through any edit that leaves the sentence alone. */
export const pairId = (sentence: string, ts: string): string => `po_${digest(`${sentence}\n${ts}`).slice(0, 8)}`;

export const idOf = ({ line, old, message }: Pair): string => pairId(sentenceAround(line, old), tsOf(message.id));

/** A model may quote two sentences one time and one of them the next, so a decision holds for each. */
export function idsOf(pair: Pair): string[] {
  const sentences = sentenceAround(pair.line, pair.old).split(/(?<=[.!?])\s+|(?<=。)/);
  return [idOf(pair), ...sentences.map((sentence) => pairId(sentence, tsOf(pair.message.id)))];
}

/** The words around a span, from the start of a sentence where one is near. The span itself is never cut. */
function excerpt(text: string, [place, spanEnd]: Span): string {
  if (text.length <= QUOTED_CHARS) return oneLine(text);
  const earliest = Math.max(0, Math.min(place - QUOTED_CHARS / 2, text.length - QUOTED_CHARS));
  const lead = text.slice(earliest, place);
  const start = earliest === 0 ? 0 : earliest + ((/[.!?]\s|\n/.exec(lead) ?? /\s/.exec(lead))?.index ?? -1) + 1;
  const end = Math.max(start + QUOTED_CHARS, spanEnd);
  const rest = end < text.length ? `${text.slice(spanEnd, end).replace(/\s\S{0,30}$/, "")}…` : text.slice(spanEnd);
  return `${start > 0 ? "…" : ""}${oneLine(text.slice(start, spanEnd) + rest)}`.toWellFormed();
}

export const placeOf = ({ group = "" }: Item): string => group.replace(/^Conversations in /, "");

export const speakerOf = (message: Item): string =>
  `${oneLine(message.title ?? "").replace(/[:"]/g, " ")} in ${placeOf(message)}`;

/** The two quotations, each with its date. A model's own words are never among them. */
export function toItem({ note, line, noteTime, message, old, quote }: Pair, zone: string): Item {
  const text = message.text;
  const noteDate = noteTime === null ? "date unknown" : localDate(noteTime, zone);
  const isQuoted = text.startsWith("> ", text.lastIndexOf("\n", quote[0]) + 1);
  return {
    id: `outdated:${note.id}#${digest(sentenceAround(line, old)).slice(0, 8)}:${message.id}`,
    section: "Possibly outdated",
    trust: note.trust === "external" ? "external" : message.trust,
    group: originOf(message),
    takenFrom: note.place,
    text: [
      `${titleOf(note)} (${noteDate}): "${excerpt(line, old)}"`,
      `${speakerOf(message)}${isQuoted ? ", quoting someone" : ""} (${localDate(message.time ?? 0, zone)}): "${excerpt(text, quote)}"`,
    ].join("\n"),
  };
}
