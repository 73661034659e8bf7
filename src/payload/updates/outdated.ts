/** The items of `Possibly outdated`. */

import type { Item, Skipped } from "../../base/item.ts";
import { readingsOf } from "../../base/text/wording.ts";
import { idsOf, type Pair, sentenceAround, toItem } from "./pair.ts";

const MOST_PAIRS = 15;
/** A small budget gets one pair for so many tokens. */
const TOKENS_PER_PAIR = 1500;

/** An item for each pair that no person has decided on. Of two pairs of one sentence and message, the first is taken. */
export function itemsOfPairs(pairs: Pair[], decided: string[], zone: string): Map<string, { item: Item; pair: Pair }> {
  const closed = new Set(decided);
  const byItem = new Map<string, { item: Item; pair: Pair }>();
  for (const [place, pair] of pairs.entries()) {
    const item = { ...toItem(pair, zone), priority: pairs.length - place };
    if (!idsOf(pair).some((id) => closed.has(id)) && !byItem.has(item.id)) byItem.set(item.id, { item, pair });
  }
  return byItem;
}

/** Whether feedback has replaced the pair's words, and not only another sentence of its line. That line is marked instead. */
export function isSettled({ supersededBy }: Item, pair: Pair | undefined): boolean {
  if (!supersededBy) return false;
  const others = pair ? readingsOf(pair.line.replace(sentenceAround(pair.line, pair.old), ". ")) : [];
  const isElsewhere = (words: string): boolean => others.some(({ wording }) => wording.includes(words));
  return supersededBy.some(({ wordings }) => !wordings.some(isElsewhere));
}

/** The pairs for which there is no room. */
export function beyondCap(items: Item[], budgetTokens: number): Skipped[] {
  const most = Math.max(1, Math.min(MOST_PAIRS, Math.floor(budgetTokens / TOKENS_PER_PAIR)));
  return items.slice(most).map(({ id, section }) => ({ id, section, reason: "cap" }));
}
