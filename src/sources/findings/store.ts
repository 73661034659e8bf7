/** What reviews found, and what a person decided. A finding is a file of its own, so a review can add one while a compile deletes another. */

import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable, readState, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import type { Finding } from "../../base/item.ts";

const folderOf = (stateDir: string, agent: string): string => path.join(stateDir, "findings", agent);

/** Two notes can hold the same sentence, and their findings then share an id. */
const fileOf = (stateDir: string, agent: string, { id, note }: Finding): string =>
  path.join(folderOf(stateDir, agent), `${id}-${digest(note).slice(0, 8)}.json`);

export function readFindings(stateDir: string, agent: string): Finding[] {
  const folder = folderOf(stateDir, agent);
  return listFolder(folder)
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => readDisposable<Finding>(path.join(folder, name)) ?? []);
}

export const saveFinding = (stateDir: string, agent: string, finding: Finding): void =>
  writeState(fileOf(stateDir, agent, finding), finding);

export const deleteFinding = (stateDir: string, agent: string, finding: Finding): void =>
  fs.rmSync(fileOf(stateDir, agent, finding), { force: true });

const decisionsFile = (stateDir: string): string => path.join(stateDir, "decided.json");

/** The ids of the pairs that were accepted or rejected. */
export const readDecided = (stateDir: string): string[] => readState<string[]>(decisionsFile(stateDir)) ?? [];

/** The caller holds the review's lock. */
export const addDecided = (stateDir: string, ids: string[]): void =>
  writeState(decisionsFile(stateDir), [...new Set([...readDecided(stateDir), ...ids])]);
