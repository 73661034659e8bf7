/** How often a channel has used each word. */

import type { Word } from "./reading.ts";
import { TUNING } from "./tuning.ts";

export interface Vocabulary {
  messages: number;
  /** By term, the number of messages that have it. */
  uses: Map<string, number>;
}

export const copyOf = (vocabulary?: Vocabulary): Vocabulary => ({
  messages: vocabulary?.messages ?? 0,
  uses: new Map(vocabulary?.uses),
});

export function learn(vocabulary: Vocabulary, words: Word[]): void {
  vocabulary.messages++;
  for (const { term } of words) vocabulary.uses.set(term, (vocabulary.uses.get(term) ?? 0) + 1);
}

/** From 0, for a word that every message has, to 1. `before` is the channel up to the message, and `all` the whole of it. */
export function rarityOf({ term, rank }: Word, before: Vocabulary, all: Vocabulary): number {
  const earlier = (before.uses.get(term) ?? 0) + 1;
  const ever = Math.max(earlier, all.uses.get(term) ?? 0);
  const uses = earlier * (ever / earlier) ** TUNING.laterUses + (rank === undefined ? 0 : TUNING.usesTimesRank / rank);
  return Math.max(0, 1 - Math.log(uses) / Math.log(all.messages + TUNING.ordinaryMessages));
}
