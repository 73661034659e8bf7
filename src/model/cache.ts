/** Answers by their request, so that the same question is not paid for twice. */

import fs from "node:fs";
import path from "node:path";
import { listFolder } from "../base/files/read.ts";
import { readDisposable, writeState } from "../base/files/state.ts";
import { sha256 } from "../base/hash.ts";
import { DAY } from "../base/time/zone.ts";

const KEPT_FOR = 7 * DAY;

export interface AnswerCache {
  read(request: object): string | undefined;
  write(request: object, answer: string): void;
}

const folderIn = (stateDir: string): string => path.join(stateDir, "answers");

/** Answers quote notes and messages, so all go when a note becomes private or a message is deleted. */
export const clearAnswers = (stateDir: string): void => fs.rmSync(folderIn(stateDir), { recursive: true, force: true });

export function openAnswerCache(stateDir: string): AnswerCache {
  const folder = folderIn(stateDir);
  for (const file of listFolder(folder).map((name) => path.join(folder, name))) {
    const writtenAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - writtenAt > KEPT_FOR) fs.rmSync(file, { force: true });
  }
  const fileOf = (request: object): string => path.join(folder, `${sha256(JSON.stringify(request))}.json`);
  return {
    read: (request) => readDisposable<string>(fileOf(request)),
    write: (request, answer) => writeState(fileOf(request), answer, { disposable: true }),
  };
}
