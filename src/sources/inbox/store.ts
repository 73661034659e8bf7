/** Our own files in the inbox folder. All other files there belong to other programs, and are only read. */

import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Fault, UsageFault } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { appendJsonl, type Fields, readJsonl } from "../../base/files/jsonl.ts";
import { withLock } from "../../base/files/lock.ts";
import { keepOutOfGit, makePrivateFolder } from "../../base/files/out-of-git.ts";
import { listFolder, readText } from "../../base/files/read.ts";
import { DAY, iso } from "../../base/time/zone.ts";
import { createRedact } from "../../clean/redact.ts";
import type { Config } from "../../config/schema.ts";
import { Forgotten } from "../forgotten/forgotten.ts";
import { readersOf, redactItem } from "./list.ts";
import { ADDED_FILE, contentOf, DONE_FILE, type InboxItem, readInbox } from "./read.ts";

export type InboxSettings = Pick<Config, "inbox" | "timezone" | "stateDir" | "secrets" | "agents">;

const ACCOUNT_FILE = /^boot-payload\.account\.(.+)\.jsonl$/;
/** How long a done item, or the mark on one that is gone, is kept. */
const KEEP_DONE = 60 * DAY;

export const accountFile = (folder: string, account: string): string =>
  path.join(folder, `boot-payload.account.${account}.jsonl`);

/** The records of a file that we are about to rewrite. */
export function ownRecords(file: string): Fields[] {
  const { records, faults } = readJsonl(file);
  const newer = faults.find((fault) => fault.kind === "newer");
  if (newer) throw new Fault(`${file} is from a newer boot-payload, and was left as it is: ${newer.message}`);
  return records.map(({ fields }) => fields);
}

export const ownFilesIn = (folder: string): string[] =>
  listFolder(folder)
    .filter((name) => name === ADDED_FILE || name === DONE_FILE || ACCOUNT_FILE.test(name))
    .map((name) => path.join(folder, name));

/** Comes before a file is written. A folder that is there already may be the user's own, so only our files in it are ignored. */
export function ignoreInGit(file: string): void {
  if (fs.existsSync(path.dirname(file))) keepOutOfGit(file);
  else makePrivateFolder(path.dirname(file));
}

function append(file: string, records: object[]): void {
  ignoreInGit(file);
  appendJsonl(file, records);
}

export function rewrite(file: string, records: object[]): void {
  const data = records.map((record) => `${JSON.stringify(record)}\n`).join("");
  if (data === (readText(file) ?? "")) return;
  ignoreInGit(file);
  writeAtomic({ file, data });
}

/** Appending and compacting take turns, under a lock that no sync holds for long. */
const exclusively = <Result>(config: InboxSettings, work: () => Result): Promise<Result> =>
  withLock(config.stateDir, "inbox-store", work);

export type NewItem = Pick<InboxItem, "channel" | "from" | "subject" | "text" | "account"> & { id?: string };

export async function addItem(
  config: InboxSettings,
  { id = `in_${randomBytes(5).toString("hex")}`, channel, from, subject, text, account }: NewItem,
  time: number,
): Promise<InboxItem> {
  if (channel.trim() === "" || `${subject ?? ""}${text}`.trim() === "")
    throw new UsageFault("An inbox item needs a channel and some text.");
  const item = redactItem(
    { id, ts: iso(time), channel: channel.toLowerCase(), from, subject, text, status: "pending", account },
    createRedact(config.secrets),
  );
  await exclusively(config, () => {
    const added = path.join(config.inbox.dir, ADDED_FILE);
    const isErased = new Forgotten(config.stateDir).erasedFrom(readersOf(config));
    // A program that polls gives the same item again, with a later time.
    if (isErased?.(0, from, subject, text) && ownRecords(added).some((old) => old.id === id && old.text === "")) return;
    append(added, [{ v: 1, ...item }]);
    // Adding an item again reopens it.
    const done = path.join(config.inbox.dir, DONE_FILE);
    const marks = ownRecords(done);
    if (marks.some((mark) => mark.id === id))
      rewrite(
        done,
        marks.filter((mark) => mark.id !== id),
      );
  });
  return item;
}

/** Marks items as done, whichever file holds them. */
export function markDone(
  config: InboxSettings,
  ids: string[],
  now: number,
): Promise<{ done: string[]; unknown: string[] }> {
  return exclusively(config, () => {
    const items = new Map(readInbox(config.inbox.dir, config.timezone).items.map((item) => [item.id, item]));
    const marks = [...new Set(ids)].flatMap((id) => items.get(id) ?? []).filter(({ status }) => status === "pending");
    const records = marks.map((item) => {
      const { id, ts, channel, from } = item;
      return { v: 1, id, ts, channel, from, text: "", status: "done", doneAt: iso(now), content: contentOf(item) };
    });
    if (records.length > 0) append(path.join(config.inbox.dir, DONE_FILE), records);
    return { done: ids.filter((id) => items.has(id)), unknown: ids.filter((id) => !items.has(id)) };
  });
}

/** Drops the files of accounts that the config no longer has, and what has long been done. */
export function compact(config: InboxSettings, now: number): Promise<void> {
  const { dir, accounts } = config.inbox;
  return exclusively(config, () => {
    for (const name of listFolder(dir)) {
      const account = ACCOUNT_FILE.exec(name)?.[1];
      const isOrphan = account !== undefined && accounts.every((other) => other.name !== account);
      if (isOrphan && readJsonl(path.join(dir, name)).faults.length === 0) fs.rmSync(path.join(dir, name));
    }
    const [added, done] = [path.join(dir, ADDED_FILE), path.join(dir, DONE_FILE)];
    // A line that we cannot read is not ours to drop.
    if ([added, done].some((file) => readJsonl(file).faults.length > 0)) return;
    const marks = ownRecords(done);
    const expired = new Set(
      marks.filter(({ doneAt }) => now - Date.parse(String(doneAt)) > KEEP_DONE).map(({ id }) => id),
    );
    if (expired.size === 0) return;
    rewrite(
      added,
      ownRecords(added).filter(({ id }) => !expired.has(id)),
    );
    const { items } = readInbox(dir, config.timezone, DONE_FILE);
    const held = new Set<unknown>(items.flatMap((item) => [item.id, contentOf(item) ?? item.id]));
    rewrite(
      done,
      marks.filter(({ id, content }) => held.has(id) || held.has(content) || !expired.has(id)),
    );
  });
}
