/** Takes the facts, which come before all other history. Every `limit` is a share of the budget. */

import type { Item } from "../../base/item.ts";
import { compareText } from "../../base/text/strings.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

const timeOf = (item: Item): number => (item.kind === "suggestion" ? item.fact : item)?.time ?? 0;

/** One that stands with a note's line keeps the agent from a wrong fact, so it goes first. Then those for a meeting, then the newest. */
const byNeed = (a: Item, b: Item): number =>
  Number(b.kind === "suggestion") - Number(a.kind === "suggestion") ||
  (b.priority ?? 0) - (a.priority ?? 0) ||
  timeOf(b) - timeOf(a) ||
  compareText(a.id, b.id);

/** Tells whether all went in. */
export function takeFacts(selection: Selection, facts: Item[], limit: number): boolean {
  let misses = 0;
  for (const fact of facts.toSorted(byNeed))
    if (!selection.take(fact, "whole", limit) && ++misses === TUNING.mostMisses) break;
  return misses === 0;
}
