/** What a person decided about suggestions and facts. It holds for every agent, and has no text. Writers hold the review's lock. */

import path from "node:path";
import type { Passage } from "../../base/fact.ts";
import { readState, writeState } from "../../base/files/state.ts";

const decidedFile = (stateDir: string): string => path.join(stateDir, "decided.json");

/** The ids of the suggestions that were accepted or rejected. */
export const readDecided = (stateDir: string): string[] => readState<string[]>(decidedFile(stateDir)) ?? [];

export const addDecided = (stateDir: string, ids: string[]): void =>
  writeState(decidedFile(stateDir), [...new Set([...readDecided(stateDir), ...ids])]);

export interface Closed {
  /** No fact is made of these words again. */
  dropped: Passage[];
  /** What ended these was forgotten. They must not come back for that. */
  ended: Passage[];
}

const closedFile = (stateDir: string): string => path.join(stateDir, "closed-facts.json");

export const readClosed = (stateDir: string): Closed => readState(closedFile(stateDir)) ?? { dropped: [], ended: [] };

export function addClosed(stateDir: string, how: keyof Closed, passages: Passage[]): void {
  const closed = readClosed(stateDir);
  if (passages.length > 0) writeState(closedFile(stateDir), { ...closed, [how]: [...closed[how], ...passages] });
}
