/** The record of what a person has erased and an agent has hidden. It holds none of the words. Each entry is a file, so none needs a lock. */

import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { Warning } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import { makePrivateFolder } from "../../base/files/out-of-git.ts";
import { listFolder } from "../../base/files/read.ts";
import { readState, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import type { HashedPhrase } from "../../base/text/phrase.ts";
import { fold } from "../../base/text/strings.ts";

export interface Forgetting {
  id: string;
  at: number;
  /** `erasing` until every store is clean. */
  state: "hidden" | "erasing" | "erased";
  /** The one agent that it is for. */
  agent?: string;
  phrase?: HashedPhrase;
  /** The `keysOf` each of the user's notes that held the words. */
  files?: string[];
  /** The archives that were erased whole, each as its kind, a slash and its name. */
  archives?: string[];
}

export const recordFolder = (stateDir: string): string => path.join(stateDir, "forgotten");

const fileOf = (stateDir: string, { id }: Forgetting): string => path.join(recordFolder(stateDir), `${id}.json`);

export const newId = (): string => `fg_${randomBytes(4).toString("hex")}`;

/** A file is known by its name, which outlasts a move and a copy, and by its inode, which outlasts a new name. */
export function keysOf(file: string): string[] {
  const name = digest(fold(path.basename(file)));
  try {
    const { ino, birthtimeMs } = fs.statSync(file);
    return [name, digest(`${ino} ${birthtimeMs}`)];
  } catch {
    // A last good copy has no file.
    return [name];
  }
}

export const isIn = ({ files = [] }: Forgetting, file: string): boolean =>
  files.length > 0 && keysOf(file).some((key) => files.includes(key));

export function saveForgetting(stateDir: string, entry: Forgetting): void {
  makePrivateFolder(stateDir);
  writeState(fileOf(stateDir, entry), entry);
}

export const deleteForgetting = (stateDir: string, entry: Forgetting): void => fs.rmSync(fileOf(stateDir, entry));

export function readForgettings(stateDir: string): { entries: Forgetting[]; warnings: Warning[] } {
  const folder = recordFolder(stateDir);
  const warnings: Warning[] = [];
  const entries = listFolder(folder)
    .filter((name) => name.endsWith(".json"))
    .sort()
    .flatMap((name) => {
      try {
        return readState<Forgetting>(path.join(folder, name)) ?? [];
      } catch (error) {
        warnings.push({ source: "forget", message: `Something that was forgotten may come back. ${messageOf(error)}` });
        return [];
      }
    });
  return { entries, warnings };
}
