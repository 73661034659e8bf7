/** Finds the later messages that change a value in an older one, so that the old value is never shown alone. */

import type { Item } from "../../base/item.ts";
import { isFeedback, isNote, threadOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { linesIn } from "../../base/text/strings.ts";
import { changesIn } from "../values/changes.ts";
import { matchChanges } from "../values/match.ts";
import { type Said, saidIn } from "../values/said.ts";
import { valuesIn } from "../values/values.ts";

/** Lower than for a suggestion with a note, as a wrong match here only brings one more message along. */
const LEAST_SCORE = 0.25;
const MOST_UPDATES = 3;

/** In a thread, "make that Friday" needs no shared word to be about an earlier "Thursday". */
function updatesInThreads(olds: Said[], changes: Said[]): [string, string][] {
  const threads = groupBy(olds, ({ item }) => threadOf(item));
  return changes.flatMap((newer) => {
    const earlier = threads.get(newer.item.parent?.id ?? "")?.filter(({ time }) => time < newer.time) ?? [];
    const changed = earlier.length > 0 ? changesIn(newer.text) : [];
    const differs = ({ text }: Said): boolean =>
      valuesIn(text).some(({ kind, key }) => changed.some(({ value }) => value.kind === kind && value.key !== key));
    return earlier.filter(differs).map(({ item }): [string, string] => [item.id, newer.item.id]);
  });
}

function linkUpdates(items: Item[], changes: Said[]): [older: string, newer: string][] {
  const messages = saidIn(items);
  const noteLines = items
    .filter(isNote)
    .flatMap((item) => [...linesIn(item.text)].map((text): Said<Item> => ({ item, text, time: item.time ?? 0 })));
  const feedback = items
    .filter(isFeedback)
    .map((item): Said<Item> => ({ item, text: item.text, time: item.time ?? 0 }));
  const news = [...changes, ...noteLines];
  const matches = matchChanges({ olds: [...messages, ...noteLines, ...feedback], news }, LEAST_SCORE).filter(
    ({ older, newer, agrees }) => !agrees && older.time < newer.time,
  );
  // Those inside the windows are counted apart, so that they cannot change what Earlier holds.
  const lists = groupBy(matches, ({ older, newer }) => `${older.item.id}\n${newer.item.section === "Earlier"}`);
  const best = [...lists.values()].flatMap((list) => list.sort((a, b) => b.score - a.score).slice(0, MOST_UPDATES));
  return [
    ...best.map(({ older, newer }): [string, string] => [older.item.id, newer.item.id]),
    ...updatesInThreads(messages, changes),
  ];
}

/** For each of the items, the ids of the later ones that seem to change a value in it. */
export function updatesOf(items: Item[], changes: Said[]): Map<string, string[]> {
  if (items.length === 0) return new Map();
  const links = groupBy(linkUpdates(items, changes), ([older]) => older);
  return new Map([...links].map(([older, list]) => [older, list.map(([, newer]) => newer)]));
}
