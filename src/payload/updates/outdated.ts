/** The items of `Possibly outdated`. */

import type { Item, Skipped } from "../../base/item.ts";
import { idOf, type Pair, toItem } from "./pair.ts";

const MOST_PAIRS = 15;
/** A small budget gets one pair for so many tokens. */
const TOKENS_PER_PAIR = 1500;

/** An item for each pair that no person has decided on. Of two pairs of one line and message, the first is taken. */
export function itemsOfPairs(pairs: Pair[], decided: string[], zone: string): Map<string, { item: Item; pair: Pair }> {
  const closed = new Set(decided);
  const byItem = new Map<string, { item: Item; pair: Pair }>();
  for (const [place, pair] of pairs.entries()) {
    const item = { ...toItem(pair, zone), priority: pairs.length - place };
    if (!closed.has(idOf(pair)) && !byItem.has(item.id)) byItem.set(item.id, { item, pair });
  }
  return byItem;
}

/** The pairs for which there is no room. */
export function beyondCap(items: Item[], budgetTokens: number): Skipped[] {
  const most = Math.max(1, Math.min(MOST_PAIRS, Math.floor(budgetTokens / TOKENS_PER_PAIR)));
  return items.slice(most).map(({ id, section }) => ({ id, section, reason: "cap" }));
}
