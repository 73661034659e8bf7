/** What an archive remembers of each week, so that it need not read the file, and can tell when the file has lost something. */

import { lastActivity, messagesOf, type Post } from "./post.ts";
import type { WeekFile } from "./week-file.ts";

export interface WeekSummary {
  /** The file's stamp when it was summed up. */
  stamp: string;
  messages: number;
  /** More than `messages` when the file was lost or cut, and has not been filled again. */
  expected: number;
  held: number;
  /** Its lines that are no posts. */
  damaged: number;
  /** The last activity of the thread that went quiet first, and of the one that did so last. */
  quietest: number;
  latest: number;
}

/** A broadcast is counted in its thread, and the mark of a deleted parent is no message. */
export const countMessages = (posts: Post[]): number =>
  posts.reduce((sum, post) => sum + (post.replies?.length ?? 0) + Number(!post.broadcast && !post.deleted), 0);

export function summarise({ posts, damaged }: WeekFile, stamp: string, expected: number): WeekSummary {
  const times = posts.map(lastActivity).sort((a, b) => a - b);
  const messages = countMessages(posts);
  return {
    stamp,
    messages,
    expected: Math.max(messages, expected),
    held: posts.flatMap(messagesOf).filter(({ held }) => held).length,
    damaged: damaged.length,
    quietest: times[0] ?? 0,
    latest: times.at(-1) ?? 0,
  };
}
