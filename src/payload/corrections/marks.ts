import type { Mark, OldWording } from "../../base/correction.ts";
import { remember } from "../../base/memo.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import type { Lines } from "../../base/text/lines.ts";
import { termsAbove } from "../../base/text/outline.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Place, Reading } from "../../base/text/wording.ts";
import { columnAfter, placesOf, readingsOf, withoutAsides, wordingOf } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import { withoutImitatedMarks } from "../../clean/imitated-marks.ts";
import { appliedOn, citedIn } from "./applied-line.ts";
import { MARK_START } from "./mark-start.ts";

/** A summary in a mark is cut to this many characters. */
const LONGEST_SUMMARY = 160;
/** A line that repeats old wording more often gets one further mark, at its end. */
const MOST_MARKS_A_LINE = 5;

/** A text, ready to be searched for any number of marks. */
export interface Searchable {
  lines: Lines;
  readings: Reading[];
}

export const searchable = (text: string): Searchable => ({ lines: scanBlocks(text).lines, readings: readingsOf(text) });

export const textOf = (lines: Lines, first: number, last = first): string =>
  Array.from({ length: last - first + 1 }, (_, offset) => lines.get(first + offset)?.text).join("\n");

/** The review's line for the correction itself, or for a later entry. */
function isNoOlder(line: string, { id, day }: Mark): boolean {
  const written = appliedOn(line);
  return written !== undefined && (citedIn(line).includes(id) || (day !== undefined && written > day));
}

export function isAboutSubject({ subjects }: OldWording, lines: Lines, { first, last }: Place): boolean {
  if (!subjects) return true;
  const terms = new Set([...termsAbove(lines, first), ...termsOf(textOf(lines, first, last))]);
  return subjects.some((subject) => subject.every((term) => terms.has(term)));
}

export interface OldPlace extends Place {
  reading: Reading;
}

/** Where a text holds one of the mark's wordings and is not up to date. Of places that overlap, the one that ends first. */
export function oldPlacesIn({ lines, readings }: Searchable, mark: Mark): OldPlace[] {
  const verdicts = new Map<string, boolean>();
  const statesIt = ({ first, last }: Place): boolean =>
    remember(verdicts, `${first} ${last}`, () =>
      withoutAsides(wordingOf(textOf(lines, first, last))).includes(mark.statement),
    );
  return readings.flatMap((reading) => {
    const places = mark.wordings.flatMap((old) => {
      // "Shipping is free" is part of the old "Shipping is free over 50", and does not make it true.
      const canBeStated = mark.statement.length > 1 && !withoutAsides(old.wording).includes(mark.statement);
      return placesOf(old.wording, reading).filter(
        (place) =>
          !(canBeStated && statesIt(place)) &&
          !isNoOlder(textOf(lines, place.last), mark) &&
          isAboutSubject(old, lines, place),
      );
    });
    return places
      .sort((a, b) => a.end - b.end)
      .filter(({ start }, at) => start >= (places[at - 1]?.end ?? 0))
      .map((place) => ({ ...place, reading }));
  });
}

/** The review's lines for these entries. An entry's own item has none, and cites it in its first line. */
function linesCiting(lines: Lines, ids: string[]): number[] {
  if (ids.length === 0) return [];
  const cites = (text: string): boolean => ids.some((id) => text.includes(` [${id}]`));
  const found: number[] = [];
  for (let line = 0; line < lines.length; line++) {
    const text = textOf(lines, line);
    if (cites(text) && (line === 0 || appliedOn(text))) found.push(line);
  }
  return found;
}

/** The columns at which a mark goes, by line. */
function columnsFor(subject: Searchable, mark: Mark): Map<number, Set<number>> {
  const columns = new Map<number, Set<number>>();
  for (const place of oldPlacesIn(subject, mark)) {
    const [line, own] = [textOf(subject.lines, place.last), remember(columns, place.last, () => new Set<number>())];
    own.add(own.size < MOST_MARKS_A_LINE ? columnAfter(place, line, place.reading) : line.length);
  }
  for (const line of linesCiting(subject.lines, mark.cited))
    remember(columns, line, () => new Set([textOf(subject.lines, line).length]));
  return columns;
}

export const markText = ({ id, summary }: Mark): string =>
  `${MARK_START}${withoutImitatedMarks(oneLine(`${id}: ${shorten(oneLine(summary), LONGEST_SUMMARY)}`), "own")}]`;

/** Puts each mark right after the words that it outdates, so that the rest of the line stays good. */
export function markSuperseded(text: string, marks: Mark[] = []): string {
  if (marks.length === 0) return text;
  const subject = searchable(text);
  const added = new Map<number, { column: number; label: string }[]>();
  for (const mark of marks) {
    const label = ` ${markText(mark)}`;
    for (const [line, columns] of columnsFor(subject, mark))
      remember(added, line, () => []).push(...[...columns].map((column) => ({ column, label })));
  }
  return subject.lines.edited((line, number) =>
    (added.get(number) ?? [])
      .sort((a, b) => a.column - b.column)
      .reduceRight((marked, { column, label }) => marked.slice(0, column) + label + marked.slice(column), line.text),
  );
}
