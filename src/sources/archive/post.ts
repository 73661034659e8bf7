import type { IsOut } from "../forgotten/forgotten.ts";
import { ownWordsOf } from "../slack/format/own-words.ts";

/** Message-IDs are stored as hashes. */
export interface MailHead {
  /** The same for every copy of the mail. */
  id: string;
  /** Its own Message-ID, that of the mail which it answers, and that of its thread's first. */
  known?: string;
  answers?: string;
  first?: string;
  to: string[];
  /** It lay in the folder of sent mail. */
  isSent?: true;
}

export interface ArchivedMessage {
  /** Seconds since the epoch, with six decimals. It is the message's id within its archive. */
  ts: string;
  author: string;
  text: string;
  /** The Slack member id of a person who posted it themselves, and not through an app. */
  user?: string;
  bot?: true;
  /** It is a post of ours, and only quotes others. */
  echo?: true;
  pinned?: true;
  reactions?: number;
  /** In a conversation: it was not written by the agent's own user, or it answers someone who is not. */
  external?: true;
  /** It vanished from its source together with many others. It stays stored, and nobody is shown it. */
  held?: true;
  subject?: string;
  mail?: MailHead;
}

/** A message with its thread. */
export interface Post extends ArchivedMessage {
  /** It is a reply that was also sent to the channel. */
  broadcast?: true;
  deleted?: true;
  replyCount?: number;
  /** The time of its last reply. */
  latest?: number;
  replies?: ArchivedMessage[];
  /** Its thread has moved since `replies` were read. */
  unread?: true;
}

/** Timestamps are strings, as a float cannot hold their six decimals. */
export const timeOf = (ts: string | undefined): number => Math.floor(Number(ts ?? 0) * 1000) || 0;

export const tsAt = (time: number): string => (time / 1000).toFixed(6);

export const compareTs = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);

export const newestFirst = (a: ArchivedMessage, b: ArchivedMessage): number => compareTs(b.ts, a.ts);

export const messagesOf = (post: Post): ArchivedMessage[] => [post, ...(post.replies ?? [])];

/** All of it that can hold someone's words or name. */
export const textsOf = ({ author, subject = "", text, mail }: Omit<ArchivedMessage, "ts">): string[] => [
  author,
  subject,
  text,
  ...(mail?.to ?? []),
];

export const lastActivity = ({ ts, latest = 0, replies }: Post): number =>
  Math.max(timeOf(ts), latest, timeOf(replies?.at(-1)?.ts));

export const DELETED = "(This message was deleted.)";

/** A thread without some of its messages. A parent whose replies stand leaves a mark. Empty when nothing is left. */
export function without(post: Post, isOut: (message: ArchivedMessage) => boolean): Post[] {
  if (!messagesOf(post).some(isOut)) return [post];
  const replies = post.replies?.filter((reply) => !isOut(reply));
  if (!isOut(post) && !post.deleted) return [{ ...post, replies }];
  const { ts, replyCount, latest, unread } = post;
  return replies?.length
    ? [{ ts, author: "deleted", text: DELETED, deleted: true, replyCount, latest, unread, replies }]
    : [];
}

/** Threads without the messages that are forgotten. One that has the words only in a reaction or a preview loses only those. */
export function withoutErased(posts: Post[], isOut: IsOut): Post[] {
  const holds = (one: ArchivedMessage): boolean => isOut(timeOf(one.ts), ...textsOf(one));
  const bare = <One extends ArchivedMessage>(one: One): One =>
    holds(one) ? { ...one, text: ownWordsOf(one.text) } : one;
  return posts.flatMap((post) =>
    messagesOf(post).some(holds) ? without({ ...bare(post), replies: post.replies?.map(bare) }, holds) : [post],
  );
}
