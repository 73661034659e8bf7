import type { Mark } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import type { Lines } from "../../base/text/lines.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Reading } from "../../base/text/wording.ts";
import { placesOf, readingsOf, withoutAsides, wordingOf } from "../../base/text/wording.ts";
import { withoutImitatedMarks } from "../../clean/imitated-marks.ts";
import { appliedOn, citedIn } from "./applied-line.ts";

/** A summary in a mark is cut to this many characters. */
const LONGEST_SUMMARY = 160;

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

/** The lines that hold one of the mark's wordings and are not up to date, by number. */
export function linesHolding({ lines, readings }: Searchable, mark: Mark): Set<number> {
  const found = new Set<number>();
  const verdicts = new Map<string, boolean>();
  for (const reading of readings) {
    for (const wording of mark.wordings) {
      // "Shipping is free" is part of the old "Shipping is free over 50", and does not make it true.
      const canBeStated = mark.statement.length > 1 && !withoutAsides(wording).includes(mark.statement);
      for (const { first, last } of placesOf(wording, reading)) {
        const statesIt = remember(verdicts, `${first} ${last}`, () =>
          withoutAsides(wordingOf(textOf(lines, first, last))).includes(mark.statement),
        );
        if (canBeStated && statesIt) continue;
        for (let line = first; line <= last; line++) found.add(line);
      }
    }
  }
  return new Set(
    [...found].filter((line) => /[\p{L}\p{N}]/u.test(textOf(lines, line)) && !isNoOlder(textOf(lines, line), mark)),
  );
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

/** Adds each mark to the end of the lines that it applies to. */
export function markSuperseded(text: string, marks: Mark[] = []): string {
  if (marks.length === 0) return text;
  const subject = searchable(text);
  const added = new Map<number, string>();
  for (const mark of marks) {
    const says = withoutImitatedMarks(oneLine(`${mark.id}: ${shorten(oneLine(mark.summary), LONGEST_SUMMARY)}`), "own");
    const label = ` [SUPERSEDED by feedback ${says}]`;
    for (const line of new Set([...linesHolding(subject, mark), ...linesCiting(subject.lines, mark.cited)]))
      added.set(line, (added.get(line) ?? "") + label);
  }
  return subject.lines.edited((line, index) => line.text + (added.get(index) ?? ""));
}
