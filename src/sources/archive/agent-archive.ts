import type { Message } from "../../base/item.ts";
import { type ArchivedMessage, lastActivity, type Post, timeOf } from "./post.ts";
import type { Archive } from "./store.ts";

/** Makes a message's item as its own section would show it. */
export type ToItem = (message: ArchivedMessage, parent?: ArchivedMessage) => Message;

/** An archive as one agent may see it. */
export interface AgentArchive {
  name: string;
  /** Its kind, a slash and its name among that kind. */
  id: string;
  archive: Archive;
  /** What the agent may see of a thread, when that is not all of every one. `name` then changes with the rule. */
  shown?(post: Post): Post | undefined;
  toItem: ToItem;
  /** Changes whenever `toItem` would make another item of the same message. */
  basis: string;
  /** The agent sees the threads in which something happened from this time on. */
  since: number;
  /** From this time on they are in its window. */
  windowStart: number;
  /** When it has more messages, only about so many are judged for Earlier. See `heats.ts`. */
  mostJudged?: number;
}

/** The items of these posts and their replies, up to a time. A reply that was also sent to the channel comes once. */
export function itemsOfPosts(
  posts: Post[],
  { toItem, since, shown = (post) => post }: Pick<AgentArchive, "toItem" | "since" | "shown">,
  until: number,
): Message[] {
  const isSaid = ({ ts }: ArchivedMessage): boolean => timeOf(ts) <= until;
  const items = new Map<string, Message>();
  for (const post of posts
    .flatMap((one) => shown(one) ?? [])
    .filter((one) => isSaid(one) && lastActivity(one) >= since)) {
    if (!items.has(post.ts) && !(post.deleted && !post.replies?.length)) items.set(post.ts, toItem(post));
    for (const reply of post.replies?.filter(isSaid) ?? []) items.set(reply.ts, toItem(reply, post));
  }
  return [...items.values()];
}

export const allItemsOf = (archived: AgentArchive, until: number): Message[] =>
  itemsOfPosts(
    archived.archive.weeks().flatMap((week) => archived.archive.read(week)),
    archived,
    until,
  );
