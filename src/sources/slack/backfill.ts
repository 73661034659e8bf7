/** Puts what a run read into a channel's archive, and fills it backwards with the calls that are left over. */

import { messageOf } from "../../base/errors.ts";
import { compareTs, lastActivity, type Post, timeOf, tsAt } from "../archive/post.ts";
import type { Archive, Span } from "../archive/store.ts";
import { WEEK } from "../archive/week-file.ts";
import type { Directory } from "./directory.ts";
import type { Channel } from "./find.ts";
import type { PostMaker } from "./posts.ts";
import { emptyScan, FULL_PAGE, readThread, type Scan } from "./scan.ts";
import type { Transport } from "./transport.ts";

/** For all channels together. A rate limit or a failure ends the work sooner. */
const SPARE_CALLS = 120;
const THREADS_A_TURN = 8;
/** An answer with no message at all may be a fault, and is not trusted to delete more than this. */
const MOST_LOST_TO_NOTHING = WEEK;

export interface Progress {
  channel: Channel;
  /** When Slack was last asked. */
  at: number;
  /** The spans whose posts are all in the archive, newest first. */
  covered: Span[];
  /** The threads whose replies are not, newest first. */
  unread: string[];
  /** The export that was indexed: its stamp, its first and last day, the time from which it was kept, and what was wrong with it. */
  export: { stamp: string; days?: Span; keptFrom: number; faults: Scan["faults"] };
}

export interface ChannelArchive {
  channel: Channel;
  archive: Archive<Progress>;
  /** Where the archive starts. */
  since: number;
  toPosts: PostMaker;
}

function joined(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const [from, to] of spans.toSorted((a, b) => b[1] - a[1])) {
    const newer = result.at(-1);
    if (newer && to >= newer[0]) newer[0] = Math.min(newer[0], from);
    else result.push([from, to]);
  }
  return result;
}

/** Stores a scan that began at `to`. A message that it should have met, and did not, was deleted. `also` is recorded with it. */
export function store(
  { archive, since }: ChannelArchive,
  scan: Scan,
  posts: Post[],
  to?: number,
  also: Partial<Progress> = {},
): void {
  const { history, hasMore, limited, threads } = scan;
  const oldest = history.length > 0 ? timeOf(history.at(-1)?.ts) : Number.POSITIVE_INFINITY;
  // What a free plan withholds is not deleted. Messages can share a millisecond, so those at the two ends are spared.
  const from = hasMore || limited ? oldest + 1 : history.length > 0 ? 0 : (to ?? 0) - MOST_LOST_TO_NOTHING;
  archive.merge(posts, to === undefined ? undefined : [from, to - 1]);
  const fresh = new Set(posts.map(({ ts }) => ts));
  for (const [ts, thread] of threads) if (thread.length === 0 && !fresh.has(ts) && !limited) archive.remove(ts);

  const { covered = [], unread = [] } = archive.progress();
  const spans =
    to === undefined || (hasMore && oldest > to) ? covered : joined([...covered, [hasMore ? oldest : 0, to]]);
  const waiting = posts.filter((post) => post.unread && lastActivity(post) >= since).map(({ ts }) => ts);
  archive.record({
    ...also,
    covered: spans.filter(([, end]) => end >= since).map(([from, end]): Span => [Math.max(from, since), end]),
    unread: [...unread.filter((ts) => !fresh.has(ts) && !threads.has(ts)), ...waiting].sort((a, b) => compareTs(b, a)),
  });
}

interface Helpers {
  transport: Transport;
  learn: Directory["learn"];
}

/** Reads a few waiting threads, or else the next page. Gives the calls that it made, or 0 when the channel is done for this run. */
async function takeTurn(target: ChannelArchive, { transport, learn }: Helpers): Promise<number> {
  const { channel, archive, since, toPosts } = target;
  const { unread = [], covered = [] } = archive.progress();
  const scan = emptyScan();
  const stored = (ts: string): Post | undefined => archive.get(ts);
  if (unread.length > 0) {
    const batch = unread.slice(0, THREADS_A_TURN);
    await Promise.allSettled(
      batch.map(async (ts) => scan.threads.set(ts, await readThread(transport, channel.id, ts))),
    );
    if (!(await learn([...scan.threads.values()].flat()))) return 0;
    // A thread that a free plan has begun to withhold looks like one that is gone.
    store(target, { ...scan, limited: true }, toPosts(scan, stored));
    // One that fails goes to the back, so that it cannot hold up the others.
    const failed = batch.filter((ts) => !scan.threads.has(ts));
    archive.record({ unread: [...(archive.progress().unread ?? []).filter((ts) => !failed.includes(ts)), ...failed] });
    return failed.length === 0 ? batch.length : 0;
  }
  const start = covered[0]?.[0] ?? since;
  if (start <= since) return 0;
  const page = await transport.history(channel.id, FULL_PAGE, undefined, tsAt(start + 1)).catch(() => undefined);
  if (!page) return 0;
  const history = page.messages.filter(({ ts }) => timeOf(ts) <= start);
  if (!(await learn(history.filter(({ ts }) => timeOf(ts) >= since)))) return 0;
  Object.assign(scan, { history, hasMore: page.cursor !== undefined, limited: page.limited === true });
  store(target, scan, toPosts(scan, stored), start);
  return Number(archive.progress().covered?.[0]?.[0] !== start);
}

/** The channels take turns, and a later run starts with another, so that none is always last. */
export async function backfill(targets: ChannelArchive[], helpers: Helpers, firstTurn: number): Promise<void> {
  const first = firstTurn % Math.max(1, targets.length);
  const queue = [...targets.slice(first), ...targets.slice(0, first)];
  for (let calls = 0, target = queue.shift(); target && calls < SPARE_CALLS; target = queue.shift()) {
    const { archive } = target;
    const made = await takeTurn(target, helpers).catch((error) => {
      archive.faults.add(`Older messages could not be archived. ${messageOf(error)}`);
      return 0;
    });
    calls += made;
    if (made > 0) queue.push(target);
  }
}
