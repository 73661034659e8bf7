/** Spends the calls that a run has left on what is due in each channel's watch. A rate limit or a failure ends that sooner. */

import { messageOf } from "../../base/errors.ts";
import { groupBy } from "../../base/maps.ts";
import { MINUTE } from "../../base/time/zone.ts";
import { instantOf } from "../archive/deletions.ts";
import { compareTs } from "../archive/post.ts";
import type { Directory } from "./directory.ts";
import { emptyScan, FULL_PAGE, readThread, type Scan } from "./scan.ts";
import { type ChannelArchive, store, worthKeeping } from "./store.ts";
import type { RawMessage, Transport } from "./transport.ts";
import type { Watch } from "./watch.ts";

/** For all channels together. Slack allows 50 calls a minute of each kind, and a run has five minutes. */
const MOST_PAGES = 50;
const MOST_THREADS = 250;
/** When all the calls of one batch fail, no further batch is sent. */
const THREADS_A_BATCH = 25;

export interface Watched extends ChannelArchive {
  watch: Watch;
  /** What the run has read of the channel already. */
  scan: Scan;
  /** The window's threads that may have changed without the scan showing it. They get a turn in every run. */
  unsure: Set<string>;
}

interface Helpers {
  transport: Transport;
  learn: Directory["learn"];
}

/** One channel's fault may cost no other. */
const noteFault = ({ archive }: Watched, error: unknown): void =>
  void archive.faults.add(`Older messages could not be archived. ${messageOf(error)}`);

/** Gives whether the channel wants another page in this run. */
async function readPage(target: Watched, from: string, { transport, learn }: Helpers): Promise<boolean> {
  const { channel, archive, watch } = target;
  const page = await transport.history(channel.id, FULL_PAGE, undefined, from).catch(() => undefined);
  if (!page) return false;
  const history = page.messages.filter(({ ts }) => compareTs(ts, from) <= 0);
  if (!(await learn(worthKeeping(history, archive)))) return false;
  store(target, watch, { ...emptyScan(), history }, instantOf(from));
  const reached = history.reduce((oldest, { ts }) => (compareTs(ts, oldest) < 0 ? ts : oldest), from);
  watch.afterPage(reached, page.cursor !== undefined);
  return page.cursor !== undefined && reached !== from;
}

/** The channels take turns, and a later run starts with another, so that none is always last. */
async function readPages(targets: Watched[], helpers: Helpers, now: number): Promise<void> {
  const due = targets.filter(({ scan, watch }) => scan.hasMore && watch.nextPage() !== undefined);
  const first = Math.floor(now / (30 * MINUTE)) % Math.max(1, due.length);
  const queue = [...due.slice(first), ...due.slice(0, first)];
  for (let calls = 0; calls < MOST_PAGES; calls++) {
    const target = queue.shift();
    const from = target?.watch.nextPage();
    if (!target || !from) return;
    if (await readPage(target, from, helpers).catch((error) => noteFault(target, error))) queue.push(target);
  }
}

/** Those that have waited longest go first, and among them the newest. */
async function readThreads(targets: Watched[], { transport, learn }: Helpers): Promise<void> {
  const due = targets
    .flatMap((target) => target.watch.dueThreads(target.unsure).map((ts) => ({ target, ts })))
    .filter(({ target: { scan }, ts }) => !scan.threads.has(ts) && !scan.failedThreads.has(ts))
    .sort((a, b) => b.target.watch.waitOf(b.ts) - a.target.watch.waitOf(a.ts) || compareTs(b.ts, a.ts))
    .slice(0, MOST_THREADS);
  const answered: { target: Watched; ts: string; thread: RawMessage[] }[] = [];
  for (let start = 0; start < due.length; start += THREADS_A_BATCH) {
    const results = await Promise.allSettled(
      due.slice(start, start + THREADS_A_BATCH).map(async ({ target, ts }) => {
        answered.push({ target, ts, thread: await readThread(transport, target.channel.id, ts) });
      }),
    );
    if (results.every(({ status }) => status === "rejected")) break;
  }
  for (const [target, own] of groupBy(answered, ({ target }) => target)) {
    if (!(await learn(own.flatMap(({ thread }) => thread)))) continue;
    try {
      store(target, target.watch, { ...emptyScan(), threads: new Map(own.map(({ ts, thread }) => [ts, thread])) }, 0);
    } catch (error) {
      noteFault(target, error);
    }
  }
}

export async function spendSpareCalls(targets: Watched[], helpers: Helpers, now: number): Promise<void> {
  await readPages(targets, helpers, now);
  await readThreads(targets, helpers);
}
