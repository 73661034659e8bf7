/** Which of an agent's messages the model has read and found nothing in. The ledger knows the others. It holds no text. */

import path from "node:path";
import { readDisposable, writeState } from "../../../base/files/state.ts";

/** Each message is known by its `editionOf`. */
export interface Progress {
  read: Set<string>;
  model: string;
  /** How often that model's answer about a message could not be used. */
  failures: Record<string, number>;
}

type Stored = Omit<Progress, "read"> & { read: string[] };

const fileOf = (stateDir: string, agent: string): string => path.join(stateDir, "read", `${agent}.json`);

/** What one model could not answer, another may. */
export function readProgress(stateDir: string, agent: string, model: string): Progress {
  const stored = readDisposable<Stored>(fileOf(stateDir, agent));
  return { read: new Set(stored?.read), model, failures: stored?.model === model ? stored.failures : {} };
}

export const saveProgress = (stateDir: string, agent: string, progress: Progress): void =>
  writeState(fileOf(stateDir, agent), { ...progress, read: [...progress.read] } satisfies Stored);
