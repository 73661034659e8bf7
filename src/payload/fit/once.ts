/** A corrected fact can stand in a mark, in Feedback and in the review's line. The mark says it best, beside the old words. */

import { type FeedbackEntry, type Item, isFeedback, isOwnContext } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { linesIn, oneLine, rewriteLines } from "../../base/text/strings.ts";
import { wordingOf } from "../../base/text/wording.ts";
import { appliedLine, appliedOn, citedIn } from "../corrections/applied-line.ts";
import { markText } from "../corrections/marks.ts";
import type { Selection } from "./selection.ts";

/** Whether a line is the review's for an entry, and nobody has added to it. */
function isLineOf(line: string, { key, corrects, detail = "" }: FeedbackEntry): boolean {
  const written = appliedLine(appliedOn(line) ?? "", `${corrects?.summary} [${key}]`, ` (${detail})`);
  return appliedOn(line) !== undefined && wordingOf(written).startsWith(wordingOf(line));
}

/** Takes out the entry and the line of each fact that a mark shows in full. An entry keeps its detail. */
export function sayOnce(selection: Selection, entries: FeedbackEntry[]): void {
  const whole = [...selection.forms].flatMap(([item, form]) => (form === "whole" ? [item] : []));
  const marked = new Set<string>();
  for (const item of whole.filter((one) => !isFeedback(one))) {
    const { text } = selection.layout.block(item, "whole");
    for (const mark of item.marks ?? [])
      if (text.includes(markText(mark)) && markText(mark).includes(oneLine(mark.summary)))
        marked.add(`${mark.id} ${mark.summary}`);
  }
  const byKey = groupBy(
    entries.filter(({ corrects, marks }) => !marks && marked.has(`${corrects?.id} ${corrects?.summary}`)),
    ({ key }) => key,
  );
  if (byKey.size === 0) return;
  const entryOf = (line: string): FeedbackEntry | undefined =>
    citedIn(line)
      .flatMap((key) => byKey.get(key) ?? [])
      .find((entry) => isLineOf(line, entry));
  const said = new Set<Item>();
  for (const file of whole.filter(isOwnContext)) {
    const text = rewriteLines(linesIn(file.text), (line) => {
      const entry = entryOf(line);
      // The line is the only place of a detail whose entry is not shown.
      if (!entry || (entry.detail && !selection.isWhole(entry))) return line;
      said.add(entry);
      return undefined;
    });
    if (text !== file.text) selection.reduce(file, text.trim() && text);
  }
  for (const entry of whole.filter(isFeedback).filter((one) => said.has(one)))
    selection.reduce(entry, entry.detail ? `More on the mark [${entry.key}]: ${entry.detail}` : "");
}
