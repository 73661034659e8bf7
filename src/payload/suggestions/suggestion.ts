/** A note's line beside a later message that may change it, however the two were found. */

import { narrowest } from "../../base/audience.ts";
import { digest } from "../../base/hash.ts";
import type { Fact, Message, Note, SuggestionLine } from "../../base/item.ts";
import { type Item, isFeedback, isGiven, isNote, MEDIA, nameOf, referenceTo } from "../../base/item.ts";
import { scanCode } from "../../base/text/blocks.ts";
import { isFenced } from "../../base/text/lines.ts";
import type { Span } from "../../base/text/span.ts";
import { oneLine } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import { appliedOn } from "../corrections/applied-line.ts";
import { afterQuotation } from "../facts.ts";

const QUOTED_CHARS = 240;
/** A sentence without an end is taken to reach this far on each side. */
const SENTENCE_REACH = 200;
const SEARCHED_CHARS = 400_000;

/** A mark gives its correction as the truth, so a later message can outdate that as it can a note. */
interface CorrectionAsNote extends Omit<Note, "kind"> {
  kind: "correction";
}
/** What a suggestion's line stands in. */
export type Older = Note | CorrectionAsNote;

/** A message, or a feedback entry that may have made old words true again. */
export interface Later
  extends Pick<Message, "id" | "key" | "text" | "said" | "author" | "where" | "time" | "trust" | "audience"> {
  medium: Message["medium"] | "feedback";
}

export interface Suggestion {
  note: Older;
  line: string;
  noteTime: number | null;
  message: Later;
  /** The words that matter, in the line and in what the message said. */
  old: Span;
  quote: Span;
  /** The fact that it rests on, if a model found it, and that model's draft of the new wording. */
  fact?: Fact;
  summary?: string;
}

export const canBeOutdated = (item: Item): item is Note =>
  isNote(item) &&
  isGiven(item) &&
  item.signals?.kind !== "template" &&
  item.section !== "Earlier" &&
  item.section !== "Notes in play";

export const correctionsAsNotes = (items: Item[]): CorrectionAsNote[] =>
  items.filter(isFeedback).flatMap(({ id, key, section, trust, audience, time, corrects }) => {
    if (!corrects?.targets.length || time === undefined) return [];
    const subjects = corrects.targets
      .flatMap(({ notes }) => notes.slice(0, 1))
      .map((place) => nameOf({ title: place }));
    const [title, names, text] = [`feedback ${key}`, [...new Set(subjects)], oneLine(corrects.summary)];
    return [{ kind: "correction", id, section, trust, audience, time, title, names, text }];
  });

/** The lines of a note that can state a fact: not its headings, its code, its finished tasks or what the review wrote. */
export function* statementsOf(note: Older): Generator<{ number: number; text: string; heading: string }> {
  let [number, heading] = [-1, ""];
  for (const line of scanCode(note.text.slice(0, SEARCHED_CHARS))) {
    const { text } = line;
    number++;
    if (text === "" || isFenced(line)) continue;
    if (/^#+ /.test(text)) heading = text;
    else if (!/^\s*[-*] \[[xX]\]/.test(text) && !appliedOn(text)) yield { number, text, heading };
  }
}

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

/** The same for a model's and for a match of values, and through any edit that leaves the sentence alone. */
export const suggestionId = (sentence: string, ts: string): string => `po_${digest(`${sentence}\n${ts}`).slice(0, 8)}`;

export const idOf = ({ line, old, message }: Suggestion): string =>
  suggestionId(sentenceAround(line, old), message.key);

/** A model may quote two sentences one time and one of them the next, so a decision holds for each. */
export function idsOf(suggestion: Suggestion): string[] {
  const sentences = sentenceAround(suggestion.line, suggestion.old).split(/(?<=[.!?])\s+|(?<=。)/);
  return [idOf(suggestion), ...sentences.map((sentence) => suggestionId(sentence, suggestion.message.key))];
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

export const speakerOf = ({ author = "", where }: Later): string =>
  `${oneLine(author).replace(/[:"]/g, " ")} in ${where}`;

/** The two quotations, each with its date. A model's own words are never among them. */
export function toLine({ note, line, noteTime, message, old, quote, fact }: Suggestion, zone: string): SuggestionLine {
  const { id, medium, said } = message;
  // What follows its words is quoted too, as a reaction can be a colleague's approval.
  const text = message.text.startsWith(said) ? message.text : said;
  const noteDate = noteTime === null ? "date unknown" : localDate(noteTime, zone);
  const isQuoted = text.startsWith("> ", text.lastIndexOf("\n", quote[0]) + 1);
  return {
    kind: "suggestion",
    id: `outdated:${note.id}#${digest(sentenceAround(line, old)).slice(0, 8)}:${message.id}`,
    section: "Possibly outdated",
    trust: note.trust === "external" ? "external" : (fact ?? message).trust,
    audience: narrowest(note.audience, (fact ?? message).audience),
    group: medium === "feedback" ? "Feedback" : MEDIA[medium],
    takenFrom: note.kind === "note" ? referenceTo(note) : undefined,
    quotes: { id, said },
    fact,
    text: [
      `${note.title} (${noteDate}): "${excerpt(line, old)}"`,
      `${speakerOf(message)}${isQuoted ? ", quoting someone" : ""} (${localDate(message.time ?? 0, zone)}): "${excerpt(text, quote)}"${afterQuotation(fact ?? {})}`,
    ].join("\n"),
  };
}
