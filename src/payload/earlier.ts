/** Prepares what may go into Earlier. `fit/earlier.ts` chooses among it. */

import type { Item, Note } from "../base/item.ts";
import { isFeedback, isNote, threadOf } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, linesIn } from "../base/text/strings.ts";
import { appliedOn, citedIn } from "./corrections/applied-line.ts";
import { changesIn } from "./values/changes.ts";
import { matchChanges } from "./values/match.ts";
import { type Said, saidIn } from "./values/said.ts";
import { valuesIn } from "./values/values.ts";
import { judgeNote } from "./worth.ts";

/** Lower than for a suggestion with a note, as a wrong match here only brings one more message along. */
const LEAST_SCORE = 0.25;
const MOST_UPDATES = 3;
/** More than prose takes, so that the shortlist is seldom what ends the section; and what a line's date and author count for. */
export const CHARS_PER_TOKEN = 5;
export const LINE_CHARS = 30;

export const byWorth = (a: Item, b: Item): number =>
  (b.worth ?? 0) - (a.worth ?? 0) || (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id);

/** The daily notes from `since` up to their window, as items of Earlier. */
export function olderDailyNotes(notes: Note[], since: number, before: number): Note[] {
  const isOlder = ({ section, listedOnly, time = since }: Note): boolean =>
    section === "Daily notes" && listedOnly === "window" && time >= since && time < before;
  return notes.filter(isOlder).map((note) => {
    const worth = judgeNote(note.text, note.time ?? since);
    return { ...note, section: "Earlier", worth, listedOnly: undefined, tasks: undefined };
  });
}

/** The keys of the feedback entries that the review has written into working context. */
function appliedKeys(items: Item[]): Set<string> {
  const files = items.filter(({ section }) => section === "Working context");
  const lines = files.flatMap(({ text }) => [...linesIn(text)].filter(appliedOn));
  return new Set(lines.flatMap(citedIn));
}

/** All items, less those of Earlier that have no chance of a place in `tokens`. Changes stay, as others may need them. */
export function withShortlist(items: Item[], changes: Said[], tokens: number): Item[] {
  const old = items.filter(({ section }) => section === "Earlier").sort(byWorth);
  if (old.length === 0) return items;
  const applied = appliedKeys(items);
  const changing = new Set<Item>(changes.map(({ item }) => item));
  const kept = new Set<string>();
  let room = tokens * CHARS_PER_TOKEN;
  for (const item of old) {
    const { id, text } = item;
    if ((isFeedback(item) && applied.has(item.key)) || (room <= 0 && !changing.has(item))) continue;
    // One that is too long for the whole section uses up nothing.
    if (text.length < tokens * CHARS_PER_TOKEN) room -= text.length + LINE_CHARS;
    kept.add(id).add(threadOf(item));
  }
  return items.filter(({ section, id }) => section !== "Earlier" || kept.has(id));
}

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

function linkUpdates(earlier: Item[], changes: Said[]): [older: string, newer: string][] {
  const messages = saidIn(earlier);
  const noteLines = earlier
    .filter(isNote)
    .flatMap((item) => [...linesIn(item.text)].map((text): Said<Item> => ({ item, text, time: item.time ?? 0 })));
  const feedback = earlier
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

/** For each item of Earlier, the ids of the later ones that seem to change a value in it. */
export function updatesOf(earlier: Item[], changes: Said[]): Map<string, string[]> {
  if (earlier.length === 0) return new Map();
  const links = groupBy(linkUpdates(earlier, changes), ([older]) => older);
  return new Map([...links].map(([older, list]) => [older, list.map(([, newer]) => newer)]));
}
