/** What each conversation was told. A hook knows no config, so this is kept in the user's state folder. */

import fs from "node:fs";
import path from "node:path";
import { makePrivateFolder } from "../../base/files/out-of-git.ts";
import { userStateFolder } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Known } from "./compare.ts";

/** As long as Claude Code keeps a conversation. */
const KEPT_FOR = 30 * DAY;
const MOST_RECORDS = 300;

export interface Told {
  /** The payload up to which the conversation has been told. */
  sha256: string;
  /** Undefined when that payload had no manifest. */
  knows?: Known;
  /** While the payload is missing, altered or old: the fix that it heard of. Unlike the reason, that holds no age. */
  fix?: string;
}

export interface ConversationRecord {
  /** The whole payload that it was given. */
  given: Told;
  /** That with the updates since, and the mark that each update bears. */
  updated?: Told & { marks: string[] };
  /** Hashes of its latest prompts. */
  prompts: string[];
}

const folder = (): string => path.join(userStateFolder(), "told");

const fileOf = (payload: string, conversation: string): string =>
  path.join(folder(), `${digest(`${path.resolve(payload)}\n${conversation}`)}.json`);

export const readRecord = (payload: string, conversation: string): ConversationRecord | undefined =>
  readDisposable(fileOf(payload, conversation));

export function saveRecord(payload: string, conversation: string, record: ConversationRecord): void {
  makePrivateFolder(folder());
  writeState(fileOf(payload, conversation), record, { disposable: true });
}

/** Deletes the records of conversations that have long been idle. */
export function expireRecords(now: number): void {
  const records = listFolder(folder())
    .filter((name) => name.endsWith(".json"))
    .map((name) => path.join(folder(), name))
    .map((file) => ({ file, usedAt: fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => b.usedAt - a.usedAt);
  for (const [index, { file, usedAt }] of records.entries())
    if (index >= MOST_RECORDS || now - usedAt > KEPT_FOR) fs.rmSync(file, { force: true });
}
