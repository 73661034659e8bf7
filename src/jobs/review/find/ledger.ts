/** Which messages the model has been asked about. It holds no text. */

import path from "node:path";
import { readDisposable, writeState } from "../../../base/files/state.ts";
import { DAY } from "../../../base/time/zone.ts";

/** The first review looks this far back. So does every later one, for edits and for replies that were fetched late. */
const LOOKS_BACK = 14 * DAY;

export interface Ledger {
  /** Nothing before this time is asked about. It stays put while older messages wait. */
  since: number;
  /** The time of each message that is done, by its key. */
  done: Record<string, number>;
  /** How often the answer about a message could not be used. */
  failures: Record<string, number>;
}

const fileOf = (stateDir: string): string => path.join(stateDir, "asked.json");

export const readLedger = (stateDir: string, now: number): Ledger =>
  readDisposable<Ledger>(fileOf(stateDir)) ?? { since: now - LOOKS_BACK, done: {}, failures: {} };

export const saveLedger = (stateDir: string, ledger: Ledger): void => writeState(fileOf(stateDir), ledger);

/** Forgets what lies before both the usual span and the oldest message that waits. */
export function movedOn(ledger: Ledger, waiting: { key: string; time: number }[], now: number): Ledger {
  const since = Math.max(
    ledger.since,
    waiting.reduce((oldest, { time }) => Math.min(oldest, time), now - LOOKS_BACK),
  );
  return {
    since,
    done: Object.fromEntries(Object.entries(ledger.done).filter(([, time]) => time >= since)),
    failures: Object.fromEntries(
      waiting.flatMap(({ key }) => (ledger.failures[key] ? [[key, ledger.failures[key]]] : [])),
    ),
  };
}
