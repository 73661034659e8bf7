/** Puts what Slack answered into a channel's archive, with what that answer proves of the messages that it lacks. */

import { type Between, type Evidence, instantOf, takeIn } from "../archive/deletions.ts";
import { lastActivity, type Post, timeOf } from "../archive/post.ts";
import type { Archive, Span } from "../archive/store.ts";
import type { Channel } from "./find.ts";
import type { PostMaker } from "./posts.ts";
import { isWhole, type Scan } from "./scan.ts";
import type { RawMessage } from "./transport.ts";
import type { Watch } from "./watch.ts";

export interface Progress {
  channel: Channel;
  /** When Slack was last asked. */
  at: number;
  /** The export that was indexed: its stamp, its first and last day, the time from which it was kept, and what was wrong with it. */
  export: { stamp: string; days?: Span; keptFrom: number; faults: Scan["faults"] };
}

export interface ChannelArchive {
  channel: Channel;
  archive: Archive<Progress>;
  toPosts: PostMaker;
}

type Answer = Pick<Scan, "history" | "threads" | "failedThreads">;

const afterOldest = (messages: RawMessage[], before: number): Between => [
  messages.reduce((oldest, { ts }) => Math.min(oldest, instantOf(ts)), Infinity),
  before,
];

/**
 * Nothing follows from what is older than an answer's oldest message: retention, a free plan and a short answer all end
 * a history in silence. Nor does anything follow from a thread that is not found, or has fewer replies than it counts.
 */
export function evidenceOf({ history, threads }: Answer, before: number): Evidence {
  const all = [history, ...threads.values()].flat();
  const whole = [...threads].filter(([ts, thread]) => isWhole(ts, thread));
  return {
    served: new Set(all.map(({ ts }) => ts)),
    posts: afterOldest(history, before),
    replies: new Map(whole.map(([ts, thread]) => [ts, afterOldest(thread, Infinity)])),
    deleted: all
      .filter(({ subtype }) => subtype === "tombstone")
      .map(({ ts, thread_ts }) => ({ ts, thread: Number(thread_ts) > 0 ? (thread_ts ?? ts) : ts })),
  };
}

/** The messages of a history that are recent enough for the archive. Only these need their names looked up. */
export const worthKeeping = (history: RawMessage[], { since }: Archive): RawMessage[] =>
  history.filter(({ ts, latest_reply }) => Math.max(timeOf(ts), timeOf(latest_reply)) >= since);

/** Stores an answer whose history is that of the time before `before`, and tells `watch` of its threads. */
export function store({ archive, toPosts }: ChannelArchive, watch: Watch, answer: Answer, before: number): void {
  const posts = toPosts({ ...answer, history: worthKeeping(answer.history, archive) }, (ts) => archive.get(ts));
  const gone = takeIn(archive, posts, evidenceOf(answer, before));

  const hasThread = (post: Post): boolean =>
    Boolean(post.replyCount || post.unread) && lastActivity(post) >= archive.since;
  for (const post of posts) {
    if (!hasThread(post)) watch.forget(post.ts);
    else if (answer.threads.has(post.ts)) watch.hasRead(post.ts);
    else watch.follow(post.ts, post.unread === true);
  }
  for (const [ts, thread] of answer.threads) if (thread.length === 0) watch.forget(ts);
  for (const { thread } of gone) if (!archive.get(thread)) watch.forget(thread);
}
