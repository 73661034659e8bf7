/** Finds the items that hold some words, among all that an agent may see. */

import type { Collected } from "../../../base/collected.ts";
import { type Item, isNote } from "../../../base/item.ts";
import { partition } from "../../../base/maps.ts";
import { ENGLISH, type Languages } from "../../../base/text/languages.ts";
import { allOf, createTermReader, type ReadTerms } from "../../../base/text/search-terms.ts";
import { type Sought, soughtIn, timesFound } from "../../../base/text/sought.ts";
import { type Counted, countTogether, createTermCounter } from "../../../base/text/term-counts.ts";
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
    ...allOlder(archivesOf(agent, run), items, run),
    ...items,
  ];
  return [...new Map(all.map((item) => [item.id, item])).values()];
}

/** Whether a message, or one paragraph of a note, has all that is sought, in any order. */
function hasAll(item: Item, languages: Languages, sought: Sought[], readTerms: ReadTerms): boolean {
  return (isNote(item) ? item.text.split("\n\n") : [item.text]).some((passage) => {
    const own = new Set(allOf(readTerms(passage, languages)));
    return sought.every(({ ways }) => timesFound(ways, (term) => Number(own.has(term))) > 0);
  });
}

/** The items in which `recall` would find every word. */
function withAllWords(items: Item[], phrase: string): Item[] {
  const countTerms = createTermCounter();
  const counted = countTogether(items, ({ text }, languages) => countTerms(text, languages));
  const languages = counted.reduce((all, one) => all | one.languages, ENGLISH);
  const sought = soughtIn(phrase, languages).filter(({ role }) => role !== "hint");
  const readTerms = createTermReader();
  return items.filter(
    (item, index) => sought.length > 0 && hasAll(item, (counted[index] as Counted).languages, sought, readTerms),
  );
}

/** `holds` tells whether a text has the phrase as it stands. */
export function search(
  items: Item[],
  phrase: string,
  holds: (text: string) => boolean,
): Record<"withPhrase" | "withTerms" | "inProperties", Item[]> {
  const [withPhrase, others] = partition(items, (item) => holds(item.id) || holds(item.text));
  const hasWords = new Set(withAllWords(items, phrase));
  return {
    withPhrase,
    withTerms: others.filter((item) => hasWords.has(item)),
    inProperties: others.filter((item) => isNote(item) && holds(item.moreProperties ?? "")),
  };
}
