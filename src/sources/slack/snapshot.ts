import { messageOf } from "../../base/errors.ts";
import { fold, plural } from "../../base/text/strings.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Channel } from "./directory.ts";
import { authorOf, messageText, type Names } from "./format.ts";
import { isNoise, type Scan } from "./scan.ts";
import { compareTs, isReply, type Page, type RawMessage, timeOf } from "./transport.ts";

export interface Message {
  ts: string;
  author: string;
  text: string;
}

export interface Post extends Message {
  /** It is a reply that was also sent to the channel. */
  broadcast?: true;
  deleted?: true;
  replyCount?: number;
  /** The time of its last reply. */
  latest?: number;
  replies?: Message[];
}

/** A channel as last read, formatted and redacted. It is the last good copy, and what recall searches. */
export interface Snapshot {
  channel: Channel;
  /** When all of it was last fresh, if ever. */
  at: number | null;
  /** Newest first. */
  posts: Post[];
  /** The time at which the scan stopped, when history goes on beyond it. */
  scannedTo?: number;
  limited: boolean;
  throttled: boolean;
  /** Why some or all of it is stale. */
  failure?: string;
  faults: Required<Page>["faults"];
}

export interface SnapshotContext {
  channel: Channel;
  previous: Snapshot | undefined;
  now: number;
  names: Names;
  redact: Redact;
}

/** Turns a scan into a snapshot. Whatever the scan failed to read is taken from the previous one. */
export function toSnapshot(scan: Scan, { channel, previous, now, names, redact }: SnapshotContext): Snapshot {
  const earlier = new Map(previous?.posts.map((post) => [post.ts, post]));
  const everyMessage = [...scan.history, ...[...scan.threads.values()].flat()];
  const isBot = (raw: RawMessage): boolean => Boolean(raw.bot_id) || !raw.user;
  const people = new Set(everyMessage.filter((raw) => !isBot(raw)).map((raw) => fold(authorOf(raw, names))));
  const toMessage = (raw: RawMessage): Message => {
    const name = authorOf(raw, names);
    // A bot chooses its own name, and must not pass for a person.
    return {
      ts: raw.ts,
      author: redact(isBot(raw) && people.has(fold(name)) ? `${name} (bot)` : name),
      text: redact(messageText(raw, names)),
    };
  };

  function toPost(raw: RawMessage): Post {
    if (isReply(raw)) return { ...toMessage(raw), broadcast: true };
    const post: Post = { ...toMessage(raw), deleted: raw.subtype === "tombstone" || undefined };
    const replies = scan.threads.get(raw.ts)?.filter((reply) => reply.ts !== raw.ts && !isNoise(reply));
    if (replies)
      return {
        ...post,
        replies: replies.map(toMessage),
        replyCount: replies.length,
        latest: timeOf(replies.at(-1)?.ts),
      };
    if (!raw.reply_count && !scan.failedThreads.has(raw.ts)) return post;
    const [old, latest] = [earlier.get(raw.ts), timeOf(raw.latest_reply)];
    const usable = scan.failedThreads.has(raw.ts) || (old?.replyCount === raw.reply_count && old?.latest === latest);
    return {
      ...post,
      replyCount: raw.reply_count,
      latest: latest || old?.latest,
      replies: usable ? old?.replies : undefined,
    };
  }

  const posts = new Map<string, Post>();
  const scannedTo = scan.hasMore ? timeOf(scan.history.at(-1)?.ts) || Number.POSITIVE_INFINITY : undefined;
  for (const post of earlier.values()) {
    const unread = scan.interruption && timeOf(post.ts) < (scannedTo ?? 0) && !scan.threads.has(post.ts);
    if (unread || scan.failedThreads.has(post.ts)) posts.set(post.ts, post);
  }
  for (const raw of scan.history) if (!isNoise(raw) || scan.threads.has(raw.ts)) posts.set(raw.ts, toPost(raw));
  for (const [ts, [first]] of scan.threads) {
    if (first && !posts.has(ts)) posts.set(ts, toPost(first.ts === ts ? first : { ts, subtype: "tombstone" }));
  }

  const [threadFailure] = [...scan.failedThreads.values()].sort();
  const failure =
    scan.interruption && !scan.interruption.harmless
      ? messageOf(scan.interruption.error)
      : threadFailure && `${plural(scan.failedThreads.size, "thread")} could not be read. ${threadFailure}`;
  return {
    channel,
    at: failure ? (previous?.at ?? null) : now,
    posts: [...posts.values()].sort((a, b) => compareTs(b.ts, a.ts)),
    scannedTo,
    limited: scan.limited,
    throttled: scan.throttled,
    failure: failure && redact(failure),
    faults: scan.faults,
  };
}
