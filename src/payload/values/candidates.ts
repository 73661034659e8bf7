/** Finds, by their tables alone, the older values that a change may be about. */

import { lazy, remember } from "../../base/memo.ts";
import { type Context, type Mention, mentionsOf, type Statement, type Stem, type Stems } from "./mentions.ts";
import { MATCHING } from "./tuning.ts";
import {
  contextOfRow,
  kindOfRow,
  lineOfRow,
  type Row,
  rowsIn,
  startOfRow,
  stemsOfRow,
  type ValueTable,
} from "./value-table.ts";
import type { ValueKind } from "./values.ts";

/** Older lines, of which only those that are likely to match are read. */
export interface OldValues<Old> {
  table: ValueTable;
  lineAt(number: number): Old | undefined;
}

/** A value of the older lines that shares a word with a change. */
interface Candidate<Old> {
  context(): Context;
  mention(): Mention<Old> | undefined;
}

/** For each kind of value that changes, and each stem near such a change, the older values that have both. A list stops at `commonFrom`. */
export function candidatesIn<Old extends Statement>(
  olds: OldValues<Old>[],
  changed: Mention<unknown>[],
  stems: Stems,
): Map<ValueKind, Map<Stem, Candidate<Old>[]>> {
  const byKind = new Map<ValueKind, Map<Stem, Candidate<Old>[]>>();
  for (const { value, weights } of changed)
    for (const stem of weights.keys()) remember(byKind, value.kind, () => new Map()).set(stem, []);
  // One line can hold hundreds of values.
  const mentions = new Map<Old, Mention<Old>[]>();
  const mentionsIn = (line: Old): Mention<Old>[] => remember(mentions, line, () => mentionsOf(line, stems));
  const candidateOf = (row: Row, { lineAt }: OldValues<Old>): Candidate<Old> => ({
    context: lazy(() => contextOfRow(row)),
    mention() {
      const line = lineAt(lineOfRow(row));
      return line && mentionsIn(line).find(({ value }) => value.start === startOfRow(row));
    },
  });
  for (const part of olds) {
    for (const row of rowsIn(part.table)) {
      const byStem = byKind.get(kindOfRow(row));
      let candidate: Candidate<Old> | undefined;
      for (const stem of byStem ? stemsOfRow(row) : []) {
        const list = byStem?.get(stem);
        if (!list || list.length === MATCHING.commonFrom) continue;
        candidate ??= candidateOf(row, part);
        list.push(candidate);
      }
    }
  }
  return byKind;
}
