/** What reviews found, and what a person decided. A suggestion is a file of its own, so a review can add one while a compile deletes another. */

import fs from "node:fs";
import path from "node:path";
import type { ModelSuggestion } from "../../base/collected.ts";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable, readState, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";

const folderOf = (stateDir: string, agent: string): string => path.join(stateDir, "findings", agent);

/** Two notes can hold the same sentence, and their suggestions then share an id. */
const fileOf = (stateDir: string, agent: string, { id, note }: ModelSuggestion): string =>
  path.join(folderOf(stateDir, agent), `${id}-${digest(note).slice(0, 8)}.json`);

export function readModelSuggestions(stateDir: string, agent: string): ModelSuggestion[] {
  const folder = folderOf(stateDir, agent);
  return listFolder(folder)
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => readDisposable<ModelSuggestion>(path.join(folder, name)) ?? []);
}

export const saveModelSuggestion = (stateDir: string, agent: string, suggestion: ModelSuggestion): void =>
  writeState(fileOf(stateDir, agent, suggestion), suggestion);

export const deleteModelSuggestion = (stateDir: string, agent: string, suggestion: ModelSuggestion): void =>
  fs.rmSync(fileOf(stateDir, agent, suggestion), { force: true });

const decisionsFile = (stateDir: string): string => path.join(stateDir, "decided.json");

/** The ids of the suggestions that were accepted or rejected. */
export const readDecided = (stateDir: string): string[] => readState<string[]>(decisionsFile(stateDir)) ?? [];

/** The caller holds the review's lock. */
export const addDecided = (stateDir: string, ids: string[]): void =>
  writeState(decisionsFile(stateDir), [...new Set([...readDecided(stateDir), ...ids])]);
