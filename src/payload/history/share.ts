/** Shares room among channels. */

import { groupOf, type Item, isMessage } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";

/** After so many in a row that did not fit, a channel's others are not measured. */
const MOST_MISSES = 40;

export const weightOf = (item: Item): number => (isMessage(item) ? (item.weight ?? 1) : 1);

const worthOf = (item: Item): number => (isMessage(item) ? item.verdict?.worth : item.worth) ?? 0;

const byWorth = (a: Item, b: Item): number =>
  worthOf(b) - worthOf(a) || (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id);

/**
 * Offers `take` the best item of whichever channel has had the least room for its weight, so what a quiet channel does not
 * need goes to the others. `take` gives the room that the item took, or undefined when it did not fit.
 */
export function shareOut<One extends Item>(items: One[], take: (item: One) => number | undefined): void {
  const channels = groupBy(items.filter((item) => weightOf(item) > 0).sort(byWorth), (item) => groupOf(item) ?? "");
  let queues = [...channels]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, own]) => ({ waiting: own.reverse(), had: 0, misses: 0 }));
  while (queues.length > 0) {
    const queue = queues.reduce((least, other) => (other.had < least.had ? other : least));
    const item = queue.waiting.pop() as One;
    const room = take(item);
    queue.had += (room ?? 0) / weightOf(item);
    queue.misses = room === undefined ? queue.misses + 1 : 0;
    if (queue.waiting.length === 0 || queue.misses === MOST_MISSES) queues = queues.filter((other) => other !== queue);
  }
}
