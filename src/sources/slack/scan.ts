import { messageOf } from "../../base/errors.ts";
import { compareTs, type Post, timeOf } from "../archive/post.ts";
import { hasCode } from "./fault.ts";
import type { Reach } from "./reach.ts";
import { isReply, type Page, type RawMessage, type Transport } from "./transport.ts";

/** The page size that Slack imposes on distributed apps outside its Marketplace. */
const THROTTLED_PAGE = 15;
export const FULL_PAGE = 999;

export interface Scan {
  /** Newest first. */
  history: RawMessage[];
  /** By the parent's timestamp: the parent, then its replies. Empty for a thread that Slack does not find. */
  threads: Map<string, RawMessage[]>;
  /** Why each of these threads could not be read. */
  failedThreads: Map<string, string>;
  /** Active threads with no new reply. They are read again for edits, once every channel's new replies are in. */
  unchanged: string[];
  /** The channel's history goes on beyond `history`. */
  hasMore: boolean;
  limited: boolean;
  throttled: boolean;
  /** What stopped the scan early, and whether that cost anything that would be shown. */
  interruption?: { error: unknown; harmless: boolean };
  faults: Required<Page>["faults"];
  days?: Page["days"];
  earlier?: Page["earlier"];
}

/** A post as an earlier run stored it. */
export type Stored = (ts: string) => Post | undefined;

export interface ScanContext {
  transport: Transport;
  until: number;
  /** Threads of earlier runs, by timestamp, with the time of their last reply. */
  known: Map<string, number>;
  stored: Stored;
  learn(messages: RawMessage[]): Promise<unknown>;
  /** Every channel's calls for the messages that will be shown. On a throttled app, deep scans wait for these. */
  urgent: Promise<unknown>[];
}

export const isNoise = ({ subtype, reply_count }: RawMessage): boolean =>
  !reply_count && /^(?:(?:channel|group)_(?:join|leave)|tombstone|message_deleted)$/.test(subtype ?? "");

/** Whether a message's replies are not those that are stored. */
export function hasMoved({ reply_count, latest_reply }: RawMessage, old: Post | undefined): boolean {
  if (!reply_count) return Boolean(old?.replies?.length);
  const latest = timeOf(latest_reply);
  if (!old?.replies || old.unread || old.replies.length < reply_count) return true;
  return old.replyCount !== reply_count || (latest > 0 && old.latest !== latest);
}

/** Whether an answer has a thread's parent, and as many replies as that counts. */
export const isWhole = (ts: string, [parent, ...replies]: RawMessage[]): boolean =>
  parent?.ts === ts && replies.length >= (parent.reply_count ?? 0);

/** The thread to fetch on account of a message in the channel's history, if any. */
function activeThread(message: RawMessage, threadsSince: number): string | undefined {
  if (isReply(message)) return timeOf(message.ts) >= threadsSince ? message.thread_ts : undefined;
  if (!message.reply_count && (message.reply_count === 0 || !message.thread_ts)) return undefined;
  // `latest_reply` can be absent or zero; then only asking tells.
  const latest = timeOf(message.latest_reply);
  return latest === 0 || latest >= threadsSince ? message.ts : undefined;
}

/** The parent, then its replies. Empty for a thread that Slack does not find. */
export async function readThread(transport: Transport, channel: string, ts: string): Promise<RawMessage[]> {
  const messages = new Map<string, RawMessage>();
  let cursor: string | undefined;
  do {
    const page = await transport.replies(channel, ts, cursor);
    for (const message of page.messages) messages.set(message.ts, message);
    cursor = page.cursor;
  } while (cursor);
  return [...messages.values()].sort((a, b) => compareTs(a.ts, b.ts));
}

export const emptyScan = (): Scan => ({
  history: [],
  threads: new Map(),
  failedThreads: new Map(),
  unchanged: [],
  hasMore: true,
  limited: false,
  throttled: false,
  faults: [],
});

/** Reads a channel far deeper than is shown, because a reply does not move its parent in the history. */
export async function scanChannel(channel: string, reach: Reach, context: ScanContext): Promise<Scan> {
  const { transport, until, known, stored, learn, urgent } = context;
  const scan = emptyScan();
  const depth = Math.max(reach.scan, reach.messages, 1);
  const seen = new Set<string>();
  const work = new Map<string, Promise<unknown>>();
  let cursor: string | undefined;

  async function readActive(ts: string): Promise<void> {
    try {
      const thread = await readThread(transport, channel, ts);
      scan.threads.set(ts, thread);
      await learn(thread);
    } catch (error) {
      scan.failedThreads.set(ts, messageOf(error));
    }
  }

  const follow = (ts: string | undefined): void => {
    if (ts !== undefined && !work.has(ts)) work.set(ts, readActive(ts));
  };

  async function readPagesUntil(enough: () => boolean): Promise<void> {
    while (scan.hasMore && !enough()) {
      const missing = depth - scan.history.length;
      const page = await transport.history(
        channel,
        missing > 0 ? Math.max(missing, reach.messages) : FULL_PAGE,
        cursor,
      );
      const fresh = page.messages.filter(({ ts }) => timeOf(ts) <= until && !seen.has(ts));
      for (const message of fresh) {
        seen.add(message.ts);
        scan.history.push(message);
        const active = activeThread(message, reach.threadsSince);
        const isUnchanged = active === message.ts && message.reply_count && !hasMoved(message, stored(active));
        if (isUnchanged) scan.unchanged.push(active);
        else follow(active);
        // Its last reply may have been deleted, which only the thread can confirm.
        if (!message.reply_count && hasMoved(message, stored(message.ts)) && timeOf(message.ts) >= reach.since)
          follow(message.ts);
      }
      work.set(
        `names ${cursor}`,
        learn(fresh.filter((message) => timeOf(message.ts) >= reach.since && !isNoise(message))),
      );
      scan.hasMore = page.cursor !== undefined;
      scan.limited ||= page.limited === true;
      scan.throttled ||= scan.hasMore && page.messages.length === THROTTLED_PAGE && depth - scan.history.length > 0;
      scan.faults = page.faults ?? [];
      scan.days = page.days;
      scan.earlier = page.earlier;
      cursor = page.cursor;
    }
  }

  const windowIsRead = (): boolean => scan.history.length > 0 && timeOf(scan.history.at(-1)?.ts) < reach.since;
  const shownIsRead = (): boolean =>
    windowIsRead() ||
    (scan.history.length > 0 && scan.history.filter((message) => !isNoise(message)).length >= reach.messages);

  try {
    const shown = readPagesUntil(shownIsRead).then(() => {
      for (const [ts, latest] of known) if (!seen.has(ts) && latest >= reach.threadsSince) follow(ts);
    });
    urgent.push(shown.then(() => Promise.all(work.values())).catch(() => undefined));
    await shown;
    if (scan.throttled) await Promise.all(urgent);
    await readPagesUntil(() => scan.history.length >= depth && windowIsRead());
  } catch (error) {
    scan.interruption = { error, harmless: scan.throttled && shownIsRead() && hasCode(error, "deadline") };
  }
  await Promise.all(work.values());
  return scan;
}
