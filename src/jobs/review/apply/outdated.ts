/** The lines that `--apply` can mend: that of a suggestion, and those which a correction marks. */

import type { Mark } from "../../../base/correction.ts";
import { type Item, isNote, type Note } from "../../../base/item.ts";
import type { Span } from "../../../base/text/span.ts";
import { columnAfter, wordingOf } from "../../../base/text/wording.ts";
import { appliedOn } from "../../../payload/corrections/applied-line.ts";
import { oldPlacesIn, searchable, textOf } from "../../../payload/corrections/marks.ts";
import { type Suggestion, sentenceAround } from "../../../payload/suggestions/suggestion.ts";
import { FORGOTTEN } from "../../../sources/forgotten/filter.ts";
import { inFormOf, valueAt } from "./rewrite.ts";

export interface Outdated {
  note: Pick<Note, "title" | "place" | "text">;
  line: string;
  old: Span;
  /** What holds now. */
  summary: string;
}

export interface Marked extends Outdated {
  mark: Mark;
}

/** A model was shown these signs in place of the ones that a note has. */
const asTyped = (summary: string): string => summary.replaceAll("＠", "@").replaceAll("‹", "<");

export function outdatedBy({ note, line, old, message, quote, fact, summary }: Suggestion): Outdated {
  const said = sentenceAround(message.said, quote);
  if (fact) return { note, line, old, summary: asTyped(summary ?? "") || said };
  // Without a model, only the two values are known.
  const sentence = sentenceAround(line, old);
  const start = line.lastIndexOf(sentence, old[0]);
  const whole: Span = [start, start + sentence.length];
  const [before, after] = [valueAt(line, old[0]), valueAt(message.said, quote[0])];
  if (message.medium === "feedback" || !before || !after) return { note, line, old: whole, summary: said };
  const value = inFormOf(line.slice(before.start, before.end), after, message.said.slice(after.start, after.end));
  return {
    note,
    line,
    old: whole,
    summary: line.slice(whole[0], before.start) + value + line.slice(before.end, whole[1]),
  };
}

function markedIn(note: Note, mark: Mark): Marked[] {
  const subject = searchable(note.text);
  const places = oldPlacesIn(subject, mark).flatMap((place): Marked[] => {
    const [line, last] = [textOf(subject.lines, place.first, place.last), textOf(subject.lines, place.last)];
    const end = line.length - last.length + columnAfter(place, last, place.reading);
    const wording = place.reading.wording.slice(place.start, place.end + 1);
    const starts = [...line.slice(0, end).matchAll(/(?<![^\s(])\S|\p{Lo}/gu)].map(({ index }) => index);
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
