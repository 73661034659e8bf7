/** How alike the words around two values are. Rare words count for more. */

import { remember } from "../../base/memo.ts";
import { type Context, type Mention, type Statement, type Stem, stemsAround } from "./mentions.ts";
import { MATCHING } from "./tuning.ts";
import { totalsOf, type ValueTable } from "./value-table.ts";

type Counts = Map<Stem, number>;

function add(counts: Counts, stems: ArrayLike<Stem>): void {
  for (let at = 0; at < stems.length; at++) counts.set(stems[at] as Stem, (counts.get(stems[at] as Stem) ?? 0) + 1);
}

/** Gives a measure from 0 to 1, for values of one kind. `background` has the values of further lines, which only tell what is rare. */
export function similarityAmong(
  olds: ValueTable[],
  background: Context[][],
): (older: Context, newer: Mention<Statement>) => number {
  const [inOlds, inChanges, inBackground]: [Counts, Counts, Counts] = [new Map(), new Map(), new Map()];
  let lines = background.filter(({ length }) => length > 0).length;
  for (const table of olds) {
    const totals = totalsOf(table);
    lines += totals.lines;
    add(inOlds, totals.stems);
    add(inChanges, totals.changedSubjects);
  }
  for (const contexts of background) add(inBackground, stemsAround(contexts));

  const rarity = (stem: Stem): number =>
    Math.log(1 + (lines + 20) / (2 + (inOlds.get(stem) ?? 0) + (inBackground.get(stem) ?? 0)));
  // A subject that was changed again and again is still one subject.
  const isRare = (stem: Stem): boolean => (inOlds.get(stem) ?? 0) - (inChanges.get(stem) ?? 0) <= MATCHING.rareUpTo;
  const lengths = new Map<Context, number>();
  const lengthOf = (context: Context): number =>
    remember(lengths, context, () =>
      Math.hypot(...[...context.weights].map(([stem, weight]) => weight * rarity(stem))),
    );

  return (older, newer) => {
    const shared = [...newer.weights.keys()].filter((stem) => older.weights.has(stem));
    const isRareSubject = (stem: Stem): boolean =>
      older.subject.includes(stem) && newer.subject.includes(stem) && isRare(stem);
    // A shared unit was asked for already, and says little.
    const telling = shared.filter((stem) => newer.value.kind !== "count" || stem !== older.unit[0]);
    const isShort = newer.source.text.length <= MATCHING.shortMessage;
    if (telling.length < 2 && !(isShort && shared.some(isRareSubject))) return 0;
    const product = shared.reduce(
      (sum, stem) => sum + (newer.weights.get(stem) ?? 0) * (older.weights.get(stem) ?? 0) * rarity(stem) ** 2,
      0,
    );
    return product / lengthOf(older) / lengthOf(newer);
  };
}
