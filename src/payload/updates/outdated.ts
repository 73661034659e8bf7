/** The items of `Possibly outdated`. */

import type { Item, Mark, OldWording, Skipped } from "../../base/item.ts";
import { readingsOf } from "../../base/text/wording.ts";
import { localDate } from "../../base/time/zone.ts";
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

/**
 * Whether feedback has replaced the pair's words, and not only another sentence of its line. That line is marked instead.
 * A change after the correction is matched with the correction itself. A model is shown only notes, so what it finds stands.
 */
export function isSettled({ supersededBy }: Item, pair: Pair | undefined, zone: string): boolean {
  if (!supersededBy || !pair || pair.note.section === "Feedback") return false;
  const others = readingsOf(pair.line.replace(sentenceAround(pair.line, pair.old), ". "));
  const isElsewhere = (old: OldWording): boolean => others.some(({ wording }) => wording.includes(old.wording));
  const isNews = ({ day }: Mark): boolean =>
    pair.summary !== undefined && day !== undefined && localDate(pair.message.time ?? 0, zone) > day;
  return supersededBy.some((mark) => !mark.wordings.some(isElsewhere) && !isNews(mark));
}

/** The pairs for which there is no room. */
export function beyondCap(items: Item[], budgetTokens: number): Skipped[] {
  const most = Math.max(1, Math.min(MOST_PAIRS, Math.floor(budgetTokens / TOKENS_PER_PAIR)));
  return items.slice(most).map(({ id, section }) => ({ id, section, reason: "cap" }));
}
