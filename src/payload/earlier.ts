/** Prepares what may go into Earlier. `fit/earlier.ts` chooses among it. */

import type { Item } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, linesIn } from "../base/text/strings.ts";
import { appliedOn, citedIn } from "./corrections/applied-line.ts";
import { changesIn } from "./updates/changes.ts";
import { matchChanges } from "./updates/match.ts";
import { type Said, saidIn } from "./updates/said.ts";
import { valuesIn } from "./updates/values.ts";
import { judgeNote } from "./updates/worth.ts";

/** Lower than for a pair with a note, as a wrong match here only brings one more message along. */
const LEAST_SCORE = 0.25;
const MOST_UPDATES = 3;
/** More than prose takes, so that the shortlist is seldom what ends the section; and what a line's date and author count for. */
export const CHARS_PER_TOKEN = 5;
export const LINE_CHARS = 30;

export const byWorth = (a: Item, b: Item): number =>
  (b.worth ?? 0) - (a.worth ?? 0) || (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id);

/** The daily notes from `since` up to their window, as items of Earlier. */
export function olderDailyNotes(items: Item[], since: number, before: number): Item[] {
  const isOlder = ({ section, listedOnly, time = since }: Item): boolean =>
    section === "Daily notes" && listedOnly === "window" && time >= since && time < before;
  return items.filter(isOlder).map((item): Item => {
    const { section, text, time = since } = item;
    const worth = judgeNote(text, time);
    return {
      ...item,
      section: "Earlier",
      origin: section,
      worth,
      listedOnly: undefined,
      tasks: undefined,
      file: undefined,
    };
  });
}

/** The ids of the feedback entries that the review has written into working context. */
function appliedIds(items: Item[]): Set<string> {
  const files = items.filter(({ section }) => section === "Working context");
  const lines = files.flatMap(({ text }) => [...linesIn(text)].filter(appliedOn));
  return new Set(lines.flatMap(citedIn).map((id) => `feedback:${id}`));
}

/** All items, less those of Earlier that have no chance of a place in `tokens`. Changes stay, as others may need them. */
export function withShortlist(items: Item[], tokens: number): Item[] {
  const old = items.filter(({ section }) => section === "Earlier").sort(byWorth);
  if (old.length === 0) return items;
  const applied = appliedIds(items);
  const kept = new Set<string>();
  let room = tokens * CHARS_PER_TOKEN;
  for (const { id, text, changes, parent } of old) {
    if (applied.has(id) || (room <= 0 && !changes)) continue;
    // One that is too long for the whole section uses up nothing.
    if (text.length < tokens * CHARS_PER_TOKEN) room -= text.length + LINE_CHARS;
    kept.add(id).add(parent?.id ?? id);
  }
  return items.filter(({ section, id }) => section !== "Earlier" || kept.has(id));
}

/** In a thread, "make that Friday" needs no shared word to be about an earlier "Thursday". */
function updatesInThreads(olds: Said[], changes: Said[]): [string, string][] {
  const threads = groupBy(olds, ({ item }) => item.parent?.id ?? item.id);
  return changes.flatMap((newer) => {
    const earlier = threads.get(newer.item.parent?.id ?? "")?.filter(({ time }) => time < newer.time) ?? [];
    const changed = earlier.length > 0 ? changesIn(newer.text) : [];
    const differs = ({ text }: Said): boolean =>
      valuesIn(text).some(({ kind, key }) => changed.some(({ value }) => value.kind === kind && value.key !== key));
    return earlier.filter(differs).map(({ item }): [string, string] => [item.id, newer.item.id]);
  });
}

function linkUpdates(earlier: Item[], changes: Said[]): [older: string, newer: string][] {
  const messages = saidIn(earlier);
  const noteLines = earlier
    .filter(({ origin }) => origin === "Daily notes")
    .flatMap((item) => [...linesIn(item.text)].map((text): Said => ({ item, text, time: item.time ?? 0 })));
  const feedback = earlier
    .filter(({ origin }) => origin === "Feedback")
    .map((item): Said => ({ item, text: item.text, time: item.time ?? 0 }));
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

/** For each item of Earlier, the ids of the later ones that seem to change a value in it. */
export function updatesOf(earlier: Item[], changes: Said[]): Map<string, string[]> {
  if (earlier.length === 0) return new Map();
  const links = groupBy(linkUpdates(earlier, changes), ([older]) => older);
  return new Map([...links].map(([older, list]) => [older, list.map(([, newer]) => newer)]));
}
