/** What `wire` has changed, by file. */

import fs from "node:fs";
import path from "node:path";
import { makePrivateFolder } from "../base/files/out-of-git.ts";
import { readDisposable, writeState } from "../base/files/state.ts";
import type { FileRecord } from "./changes.ts";

export type Journal = Record<string, FileRecord>;

const fileOf = (stateDir: string): string => path.join(stateDir, "wired.json");

export const readJournal = (stateDir: string): Journal => readDisposable(fileOf(stateDir)) ?? {};

export function saveJournal(stateDir: string, journal: Journal): void {
  makePrivateFolder(stateDir);
  writeState(fileOf(stateDir), journal);
}

export const wiredFiles = (stateDir: string): string[] => Object.keys(readJournal(stateDir));

/** The record of the same file in a workspace of the same name that is no longer there. */
export function takeMoved(journal: Journal, file: string, workspace: string): FileRecord | undefined {
  const relative = `/${path.relative(workspace, file)}`;
  const moved = Object.keys(journal).filter(
    (old) => old.endsWith(relative) && !fs.existsSync(old.slice(0, -relative.length)),
  );
  const old =
    moved.find((one) => one.endsWith(`/${path.basename(workspace)}${relative}`)) ??
    (moved.length === 1 ? moved[0] : undefined);
  if (old === undefined) return undefined;
  const record = journal[old];
  delete journal[old];
  return record;
}
