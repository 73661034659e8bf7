/** The review appends a line for every corrected fact, and never takes one back. This keeps the outdated ones from piling up. */

import type { Skipped } from "../../base/collected.ts";
import type { Correction } from "../../base/correction.ts";
import type { Item } from "../../base/item.ts";
import { isNote, isOwnContext } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { linesIn, rewriteLines } from "../../base/text/strings.ts";
import type { Wording } from "../../base/text/wording.ts";
import { withoutAsides, wordingOf } from "../../base/text/wording.ts";
import { appliedOn, citedIn } from "./applied-line.ts";

/** An outdated entry, as a line may cite it. */
type Outdated = Correction["outdates"][number] & { by: Correction };

export interface Reviewed {
  /** The items, with the lines that are not needed taken out. */
  items: Item[];
  skipped: Skipped[];
  /** For each item, the outdated entries whose lines are still in it. */
  kept: Map<Item, Outdated[]>;
  /** The corrections whose own line is there. */
  present: Set<Correction>;
}

interface AppliedLine {
  item: Item;
  number: number;
  text: string;
  ids: string[];
}

function appliedLinesOf(item: Item): AppliedLine[] {
  const isReviewed = isOwnContext(item) || (isNote(item) && item.title.includes("working-context/"));
  const found: AppliedLine[] = [];
  let number = 0;
  for (const text of isReviewed ? linesIn(item.text) : []) {
    if (appliedOn(text)) found.push({ item, number, text, ids: citedIn(text) });
    number++;
  }
  return found;
}

/** Two logs can use one id, so the line must also hold the entry's words. */
const holds = (line: AppliedLine, summary: Wording): boolean => wordingOf(line.text).includes(summary);

/**
 * Takes out the review's lines for outdated entries. One stays, to be marked, when it also says something that still holds,
 * or when it is the last about its fact and the correction has no line of its own.
 */
export function pruneReviewed(items: Item[], corrections: Correction[]): Reviewed {
  const lines = items.flatMap(appliedLinesOf);
  if (lines.length === 0) return { items, skipped: [], kept: new Map(), present: new Set() };
  const byId = groupBy(
    lines.flatMap((line) => line.ids.map((id) => ({ id, line }))),
    ({ id }) => id,
  );
  const linesFor = (id: string, summary: Wording): AppliedLine[] =>
    (byId.get(id) ?? []).map(({ line }) => line).filter((line) => holds(line, summary));

  const present = new Set(
    corrections.filter(({ id, statement }) =>
      linesFor(id, " ").some((line) => withoutAsides(wordingOf(line.text)).includes(statement)),
    ),
  );
  const staying = new Map<AppliedLine, Outdated[]>();
  const going = new Map<AppliedLine, string>();
  for (const by of corrections) {
    const outdated = by.outdates.flatMap((entry) => linesFor(entry.id, entry.summary).map((line) => ({ line, entry })));
    for (const [index, { line, entry }] of outdated.entries()) {
      const isLast = index === outdated.length - 1 && !present.has(by);
      if (isLast || entry.saysMore) remember(staying, line, (): Outdated[] => []).push({ ...entry, by });
      else going.set(line, entry.id);
    }
  }

  const result: Reviewed = { items: [], skipped: [], kept: new Map(), present };
  const byItem = groupBy(lines, ({ item }) => item);
  result.items = items.map((item) => {
    const own = byItem.get(item);
    if (!own) return item;
    const dropped = own.filter((line) => going.has(line) && !staying.has(line));
    for (const line of dropped)
      result.skipped.push({ id: `${item.id}#${going.get(line)}`, section: item.section, reason: "superseded" });
    const numbers = new Set(dropped.map(({ number }) => number));
    const text = rewriteLines(linesIn(item.text), (line, number) => (numbers.has(number) ? undefined : line));
    const pruned = { ...item, text };
    result.kept.set(
      pruned,
      own.flatMap((line) => staying.get(line) ?? []),
    );
    return pruned;
  });
  result.items = result.items.filter((item) => !result.kept.has(item) || item.text !== "");
  return result;
}
