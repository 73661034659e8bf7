/** Which messages the model has been asked about. It holds no text. */

import path from "node:path";
import { readDisposable, writeState } from "../../../base/files/state.ts";
import { DAY } from "../../../base/time/zone.ts";
import type { Asked } from "./messages.ts";

/** The first review looks this far back. So does every later one, for edits and for replies that were fetched late. */
const LOOKS_BACK = 14 * DAY;

export interface Ledger {
  /** Nothing before this time is asked about. It stays put while older messages wait. */
  since: number;
  /** The time of each message that is done, by its key. */
  done: Record<string, number>;
  model: string;
  /** How often that model's answer about a message could not be used. */
  failures: Record<string, number>;
}

const fileOf = (stateDir: string): string => path.join(stateDir, "asked.json");

/** What one model could not answer, another may. */
export function readLedger(stateDir: string, model: string, now: number): Ledger {
  const stored = readDisposable<Ledger>(fileOf(stateDir));
  return stored?.model === model ? stored : { since: now - LOOKS_BACK, done: {}, ...stored, model, failures: {} };
}

export const saveLedger = (stateDir: string, ledger: Ledger): void => writeState(fileOf(stateDir), ledger);

/** Forgets what lies before both the usual span and the oldest message that waits. */
export function movedOn(ledger: Ledger, waiting: Asked[], all: Asked[], now: number): Ledger {
  const oldest = waiting.reduce((earliest, { item }) => Math.min(earliest, item.time ?? earliest), now - LOOKS_BACK);
  const since = Math.max(ledger.since, oldest);
  const open = new Set(all.map(({ key }) => key).filter((key) => !(key in ledger.done)));
  return {
    ...ledger,
    since,
    done: Object.fromEntries(Object.entries(ledger.done).filter(([, time]) => time >= since)),
    failures: Object.fromEntries(Object.entries(ledger.failures).filter(([key]) => open.has(key))),
  };
}
