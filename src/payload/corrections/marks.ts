import type { Mark } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import type { Reading } from "../../base/text/wording.ts";
import { placesOf, readingsOf, withoutAsides, wordingOf } from "../../base/text/wording.ts";
import { withoutImitatedMarks } from "../../clean/imitated-marks.ts";
import { appliedOn, citedIn } from "./applied-line.ts";

/** A summary in a mark is cut to this many characters. */
const LONGEST_SUMMARY = 160;

/** A text, ready to be searched for any number of marks. */
export interface Searchable {
  lines: string[];
  readings: Reading[];
}

export const searchable = (text: string): Searchable => ({ lines: text.split("\n"), readings: readingsOf(text) });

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
          withoutAsides(wordingOf(lines.slice(first, last + 1).join("\n"))).includes(mark.statement),
        );
        if (canBeStated && statesIt) continue;
        for (let line = first; line <= last; line++) found.add(line);
      }
    }
  }
  return new Set(
    [...found].filter((line) => /[\p{L}\p{N}]/u.test(lines[line] ?? "") && !isNoOlder(lines[line] ?? "", mark)),
  );
}

/** Adds each mark to the end of the lines that it applies to. */
export function markSuperseded(text: string, marks: Mark[] = []): string {
  if (marks.length === 0) return text;
  const subject = searchable(text);
  const marked = [...subject.lines];
  for (const mark of marks) {
    const stale = linesHolding(subject, mark);
    for (const id of mark.cited) {
      // An entry's own item cites it in its first line.
      const line = subject.lines.findLastIndex(
        (text, at) => (at === 0 || appliedOn(text)) && text.includes(` [${id}]`),
      );
      if (line >= 0) stale.add(line);
    }
    const says = withoutImitatedMarks(oneLine(`${mark.id}: ${shorten(oneLine(mark.summary), LONGEST_SUMMARY)}`), "own");
    for (const line of stale) marked[line] += ` [SUPERSEDED by feedback ${says}]`;
  }
  return marked.join("\n");
}
