/** Finds the items that hold some words, among all that an agent may see. */

import type { Collected } from "../../../base/collected.ts";
import { type Item, isNote } from "../../../base/item.ts";
import { partition } from "../../../base/maps.ts";
import { termsOf } from "../../../base/text/words.ts";
import type { Agent } from "../../../config/schema.ts";
import { allItemsOf } from "../../../sources/archive/agent-archive.ts";
import { allOlder } from "../../../sources/archive/earlier.ts";
import { archivesOf, collect } from "../../../sources/index.ts";
import type { Run } from "../../run.ts";

/** Each item once, as the compile knows it if it does. `wide` is a run that ignores the windows. */
export async function allItems(agent: Agent, { items }: Collected, run: Run, wide: Run): Promise<Item[]> {
  const all = [
    ...(await collect(agent, wide)).items,
    ...archivesOf(agent, wide).flatMap((archived) => allItemsOf(archived, wide.clock.until)),
    ...allOlder(archivesOf(agent, run), items, run.clock),
    ...items,
  ];
  return [...new Map(all.map((item) => [item.id, item])).values()];
}

/** Whether a message, or one paragraph of a note, has all of the terms in any order. */
function hasTerms(item: Item, terms: string[], stems: Map<string, string>): boolean {
  return (isNote(item) ? item.text.split("\n\n") : [item.text]).some((passage) => {
    const own = new Set(termsOf(passage, stems));
    return terms.every((term) => own.has(term));
  });
}

/** `holds` tells whether a text has the phrase as it stands. */
export function search(
  items: Item[],
  phrase: string,
  holds: (text: string) => boolean,
): Record<"withPhrase" | "withTerms" | "inProperties", Item[]> {
  const [terms, stems] = [termsOf(phrase), new Map<string, string>()];
  const [withPhrase, others] = partition(items, (item) => holds(item.id) || holds(item.text));
  return {
    withPhrase,
    withTerms: terms.length > 1 ? others.filter((item) => hasTerms(item, terms, stems)) : [],
    inProperties: others.filter((item) => isNote(item) && holds(item.moreProperties ?? "")),
  };
}
