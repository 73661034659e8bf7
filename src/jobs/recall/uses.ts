/** Which notes an agent reads and recalls. The record holds days, counts and hashes of the notes' ids, and no text. */

import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { quickHash } from "../../base/hash.ts";
import type { Item, Note } from "../../base/item.ts";
import { isNote } from "../../base/item.ts";
import { DAY } from "../../base/time/zone.ts";

const TUNING = {
  weights: { read: 1, recall: 0.5 },
  /** Paging through a note, or one long session with it, is not a habit. */
  mostADay: 3,
  halfLifeDays: 7,
  keptDays: 35,
  mostNotesADay: 40,
};

/** By day, the weight of each note. */
type Uses = Record<string, Record<string, number>>;

const fileOf = (stateDir: string, agent: string): string => path.join(stateDir, "uses", `${agent}.json`);
const daysBetween = (day: string, today: string): number => (Date.parse(today) - Date.parse(day)) / DAY;

export type CountUse = (note: Note, kind: keyof typeof TUNING.weights) => void;

/** A use that cannot be recorded, as in an agent's sandbox, costs no answer. */
export function useCounter(stateDir: string, agent: string, today: () => string): CountUse {
  const file = fileOf(stateDir, agent);
  return ({ id }, kind) => {
    try {
      const [day, key] = [today(), quickHash(id)];
      const uses = readDisposable<Uses>(file) ?? {};
      const { [key]: old = 0, ...others } = uses[day] ?? {};
      if (old >= TUNING.mostADay) return;
      const most = Object.entries(others)
        .sort(([, a], [, b]) => b - a)
        .slice(0, TUNING.mostNotesADay - 1);
      uses[day] = { ...Object.fromEntries(most), [key]: Math.min(TUNING.mostADay, old + TUNING.weights[kind]) };
      const kept = Object.entries(uses).filter(([other]) => daysBetween(other, day) <= TUNING.keptDays);
      writeState(file, Object.fromEntries(kept), { disposable: true });
    } catch {}
  };
}

function readUses(file: string): Uses {
  try {
    return readDisposable<Uses>(file) ?? {};
  } catch {
    return {};
  }
}

/** The items, with `uses` on the notes that were used before today. Today's wait, so that the stable tier holds still. */
export function withUses(items: Item[], stateDir: string, agent: string, today: string): Item[] {
  const sums = new Map<number, number>();
  for (const [day, notes] of Object.entries(readUses(fileOf(stateDir, agent)))) {
    const age = daysBetween(day, today);
    if (age < 1 || age > TUNING.keptDays) continue;
    for (const [key, weight] of Object.entries(notes))
      sums.set(Number(key), (sums.get(Number(key)) ?? 0) + weight * 0.5 ** (age / TUNING.halfLifeDays));
  }
  if (sums.size === 0) return items;
  return items.map((item) => {
    const uses = sums.get(quickHash(item.id));
    return uses && isNote(item) && item.signals ? { ...item, signals: { ...item.signals, uses } } : item;
  });
}
