/** The lines that `--apply` can mend: that of a suggestion, and those which a correction marks. */

import type { Mark } from "../../../base/correction.ts";
import { type Item, isNote, type Note } from "../../../base/item.ts";
import { unwrapped } from "../../../base/text/sentences.ts";
import { overlaps, type Span } from "../../../base/text/span.ts";
import { columnAfter, wordingOf } from "../../../base/text/wording.ts";
import { appliedOn } from "../../../payload/corrections/applied-line.ts";
import { oldPlacesIn, searchable, textOf } from "../../../payload/corrections/marks.ts";
import { type Suggestion, sentenceAround } from "../../../payload/suggestions/suggestion.ts";
import { FORGOTTEN } from "../../../sources/forgotten/filter.ts";
import { isStated, runsIn, withRun } from "./values.ts";

export interface Outdated {
  note: Pick<Note, "title" | "place" | "text">;
  line: string;
  old: Span;
  /** What holds now. Empty when nothing says so in words that could stand in a note. */
  summary: string;
  /** It is a message as it was typed, and no draft. */
  isChat?: boolean;
}

export interface Marked extends Outdated {
  mark: Mark;
}

/** A model was shown these signs in place of the ones that a note has. */
const asTyped = (summary: string): string => summary.replaceAll("＠", "@").replaceAll("‹", "<");

/** The sentence with the message's new value for the one at `place`, when comparing values found the two. */
function withNewValue(sentence: string, place: number, { message: { said }, quote }: Suggestion): string | undefined {
  const before = runsIn(sentence).find(({ span }) => overlaps(span, [place, place + 1]));
  const after = runsIn(said).find(({ span }) => overlaps(span, quote));
  return before && after && isStated(said, after) ? withRun(sentence, before, said, after) : undefined;
}

export function outdatedBy(suggestion: Suggestion): Outdated {
  const { note, line, old, message, fact, summary } = suggestion;
  if (fact) return { note, line, old, summary: asTyped(summary ?? "") || fact.said, isChat: !summary };
  const sentence = sentenceAround(line, old);
  const start = line.lastIndexOf(sentence, old[0]);
  const whole: Span = [start, start + sentence.length];
  return {
    note,
    line,
    old: whole,
    summary: message.medium === "feedback" ? message.said : (withNewValue(sentence, old[0] - start, suggestion) ?? ""),
  };
}

function markedIn(note: Note, mark: Mark): Marked[] {
  const subject = searchable(unwrapped(note.text));
  const places = oldPlacesIn(subject, mark).flatMap((place): Marked[] => {
    const [line, last] = [textOf(subject.lines, place.first, place.last), textOf(subject.lines, place.last)];
    const closed = line.length - last.length + columnAfter(place, last, place.reading);
    const end = line.slice(0, closed).replace(/[.!。]["”)]+$|["”]$/, "").length;
    const wording = place.reading.wording.slice(place.start, place.end + 1);
    const starts = [...line.slice(0, end).matchAll(/(?<![^\s("“])\S|\p{Lo}/gu)].map(({ index }) => index);
    const start = starts.findLast((index) => wordingOf(line.slice(index, end)).includes(wording)) ?? 0;
    return appliedOn(last) ? [] : [{ note, line, old: [start, end], summary: mark.summary, mark }];
  });
  // A line with links is read in two ways.
  return [...new Map(places.map((place) => [`${place.old[1]} ${place.line}`, place])).values()];
}

/** The lines of files that still hold wording which a correction replaced. */
export const markedAmong = (items: Item[]): Marked[] =>
  items
    .filter(isNote)
    .filter(({ place }) => place)
    .flatMap((note) => (note.marks ?? []).flatMap((mark) => (mark.summary === FORGOTTEN ? [] : markedIn(note, mark))));
