import path from "node:path";
import { Fault, messageOf } from "../../base/errors.ts";
import { asJob, type JobResult } from "../../base/files/job-record.ts";
import type { Fields } from "../../base/files/jsonl.ts";
import { resolvePath } from "../../base/files/paths.ts";
import { digest } from "../../base/hash.ts";
import { compareText, shorten } from "../../base/text/strings.ts";
import { startDeadline, within } from "../../base/time/deadline.ts";
import { iso, windowStart } from "../../base/time/zone.ts";
import { createRedact, type Redact, redactMessage } from "../../clean/redact.ts";
import { type Account, isMailAccount, placeOf } from "../../config/accounts.ts";
import type { Config } from "../../config/schema.ts";
import { secretIn } from "../../config/secret.ts";
import { Forgotten } from "../forgotten/forgotten.ts";
import { MOST_OLDER, type Pending, type SyncContext } from "./account.ts";
import { pendingIn } from "./accounts/index.ts";
import { type Health, readHealth, writeHealth } from "./health.ts";
import { keepsHistoryOf } from "./history/archive.ts";
import type { History } from "./history/sync.ts";
import { readersOf } from "./list.ts";
import type { InboxSettings } from "./store.ts";
import { accountFile, compact, ownRecords, rewrite } from "./store.ts";

const MOST_WARNINGS = 10;
const LONGEST_TEXT = 20_000;

type SyncSettings = InboxSettings & Pick<Config, "file" | "env">;

export interface Synced extends Omit<Health, "goodAt"> {
  account: string;
  pending: number;
  added: number;
  /** With `inbox.history`. */
  history?: History;
}

function toRecord(
  id: string,
  { channel, name }: Account,
  { time, from, subject, text, whole = text, bulk, unreadable }: Pending,
  redact: Redact,
): Fields {
  const short = (words: string): string => shorten(words, LONGEST_TEXT);
  const written = redactMessage({ subject, text }, redact);
  const shown = unreadable ? "(This message could not be read.)" : short(written.text);
  return {
    v: 1,
    id,
    ts: iso(time),
    channel,
    from: short(redact(from)),
    subject: written.subject && short(written.subject),
    text: shown,
    whole:
      whole === text && text.length <= LONGEST_TEXT ? undefined : redactMessage({ subject, text: whole }, redact).text,
    status: "pending",
    account: name,
    bulk: bulk || undefined,
    unreadable,
  };
}

/** An earlier release stored only the start of a long mail. */
const lacksItsEnd = ({ text, whole }: Fields): boolean =>
  whole === undefined && String(text).includes(" more characters in the mail]");

/**
 * An account's file holds what is pending there now, and is replaced whole. So it cannot grow without end,
 * and a sync can be repeated or killed at any point.
 */
async function syncAccount(account: Account, config: SyncSettings, pinned: number | undefined): Promise<Synced> {
  const { name, deadlineSeconds, days } = account;
  const file = accountFile(config.inbox.dir, name);
  const redact = createRedact(config.secrets);
  // By where the account reads, so that renaming or reordering accounts brings no done item back.
  const idOf = (key: string): string =>
    `${account.channel}_${digest(JSON.stringify([placeOf(account), key])).slice(0, 10)}`;
  const [before, current] = [new Map<unknown, Fields>(), new Map<unknown, Fields>()];
  const result: Synced = { account: name, pending: 0, added: 0, warnings: [] };
  const isErased = new Forgotten(config.stateDir).erasedFrom(readersOf(config));
  const stop = new AbortController();
  const now = pinned ?? Date.now();
  const context: SyncContext = {
    now,
    since: windowStart(now, days * 24, config.timezone),
    until: pinned ?? Number.POSITIVE_INFINITY,
    zone: config.timezone,
    signal: stop.signal,
    env: config.env,
    redact,
    path: (relative) => resolvePath(path.dirname(config.file), relative),
    warn: (message) => void result.warnings.push(redact(message)),
    secret: (variable) => secretIn(config.env, variable),
    passOver(count) {
      result.passedOver = (result.passedOver ?? 0) + count || undefined;
    },
    keep(key) {
      const known = before.get(idOf(key));
      if (!known || lacksItsEnd(known)) return false;
      current.set(known.id, known);
      return true;
    },
  };
  const read = async (): Promise<void> => {
    for await (const message of pendingIn(account, context)) {
      const id = idOf(message.key);
      const { time, from, subject, text, whole = text } = message;
      if (time <= context.until && !isErased?.(time, from, subject, whole))
        current.set(id, toRecord(id, account, message, redact));
    }
  };

  try {
    for (const record of ownRecords(file)) before.set(record.id, record);
    const late = new Fault(
      `It did not finish within ${deadlineSeconds} s. The next sync goes on from there; its deadlineSeconds allows longer.`,
    );
    await within(deadlineSeconds * 1000, read(), late).catch((error) => {
      result.failure = redact(messageOf(error));
    });
    // After a failure nobody knows what was answered, so nothing goes.
    const all = [...new Map([...(result.failure ? before : []), ...current]).values()];
    all.sort((a, b) => compareText(`${a.ts} ${a.id}`, `${b.ts} ${b.id}`));
    const older = all.filter(({ ts }) => Date.parse(String(ts)) < context.since).length;
    const records = all.slice(Math.max(0, older - MOST_OLDER));
    context.passOver(all.length - records.length);
    rewrite(file, records);
    for (const { id, ts, unreadable } of records)
      if (unreadable)
        context.warn(`Message ${id} of ${ts} could not be read, as ${unreadable}. Open it in its own app.`);
    Object.assign(result, { pending: records.length, added: records.filter(({ id }) => !before.has(id)).length });
    if (!result.failure && isMailAccount(account) && config.agents.some((agent) => keepsHistoryOf(agent, account))) {
      const { syncHistory } = await import("./history/sync.ts");
      result.history = await syncHistory(account, config, {
        ...context,
        signal: startDeadline(deadlineSeconds).signal,
      });
    }
  } catch (error) {
    result.failure = redact(messageOf(error));
  } finally {
    stop.abort();
  }
  return { ...result, warnings: result.warnings.slice(0, MOST_WARNINGS) };
}

/** Syncs every account at once. One that fails keeps its items and costs the others nothing. */
export function syncInbox(config: SyncSettings, now?: number): Promise<JobResult & { accounts: Synced[] }> {
  return asJob(config, "inbox", { now }, async () => {
    const earlier = readHealth(config.stateDir);
    const accounts = await Promise.all(config.inbox.accounts.map((account) => syncAccount(account, config, now)));
    const health = accounts.map(({ account, failure, warnings, passedOver }): [string, Health] => {
      const last = earlier[account] ?? { goodAt: null };
      return [account, failure ? { ...last, failure, warnings } : { goodAt: now ?? Date.now(), warnings, passedOver }];
    });
    writeHealth(config.stateDir, Object.fromEntries(health));
    await compact(config, now ?? Date.now());
    return {
      accounts,
      faults: accounts.flatMap(({ account, failure }) => (failure ? [`${account}: ${failure}`] : [])),
      notes: accounts.flatMap(({ account, warnings }) => warnings.map((warning) => `${account}: ${warning}`)),
    };
  });
}
