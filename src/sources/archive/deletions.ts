/**
 * The one way in which an answer from a source changes stored threads. It adds and updates messages, and takes one out
 * only on positive evidence that its author deleted it.
 */

import { type ArchivedMessage, compareTs, messagesOf, type Post, timeOf, without } from "./post.ts";
import type { Archive } from "./store.ts";
import { WEEK, weekOf } from "./week-file.ts";

/** People delete a few messages at a time. More than this look like a faulty answer, and are held back instead. */
const MOST_ERASED = 10;

/** A stretch of time without its ends, as exact as a timestamp. */
export type Between = [after: number, before: number];

export const instantOf = (ts: string): number => Number(ts) * 1000;

export const isBetween = (ts: string, [after, before]: Between): boolean =>
  instantOf(ts) > after && instantOf(ts) < before;

/** A message, and the parent of its thread. The two are the same for a parent. */
export interface Place {
  ts: string;
  thread: string;
}

export interface Evidence {
  /** The timestamps of all the messages in the answer. */
  served: Set<string>;
  /** Where the answer has every post that still exists. */
  posts?: Between;
  /** The same for the replies of each thread that it has. */
  replies: Map<string, Between>;
  /** The messages that it calls deleted. */
  deleted: Place[];
}

/** The stored replies stay, and so do the words of a parent that has become a mark. Only evidence removes either. */
export function withStored(fresh: Post, stored: Post): Post {
  const { replyCount, latest, unread } = fresh;
  const parent = fresh.deleted ? { ...stored, replyCount, latest, unread } : fresh;
  if (!stored.replies && !fresh.replies) return parent;
  const replies = new Map([...(stored.replies ?? []), ...(fresh.replies ?? [])].map((reply) => [reply.ts, reply]));
  return { ...parent, replies: [...replies.values()].sort((a, b) => compareTs(a.ts, b.ts)) };
}

const placesOf = (post: Post, messages: ArchivedMessage[]): Place[] =>
  messages.map(({ ts }) => ({ ts, thread: post.ts }));

/** A parent that is deleted while it has replies leaves a mark. So one that is absent took its replies along. */
function absentThreads(archive: Archive, { posts: span, served }: Evidence): Place[] {
  if (!span) return [];
  return archive
    .weeks()
    .filter((week) => Date.parse(week) < span[1] && Date.parse(week) + WEEK > span[0])
    .flatMap((week) => archive.read(week).filter(({ ts }) => isBetween(ts, span) && !served.has(ts)))
    .flatMap((post) => placesOf(post, messagesOf(post)));
}

function absentReplies(archive: Archive, { replies, served }: Evidence): Place[] {
  return [...replies].flatMap(([thread, span]) => {
    const post = archive.get(thread);
    const absent = post?.replies?.filter(({ ts }) => isBetween(ts, span) && !served.has(ts)) ?? [];
    return post ? placesOf(post, absent) : [];
  });
}

function standingAt(archive: Archive, { ts, thread }: Place): ArchivedMessage | undefined {
  const post = archive.get(thread);
  return post && !(ts === thread && post.deleted) ? messagesOf(post).find((one) => one.ts === ts) : undefined;
}

function heldBack(post: Post, gone: Set<string>): Post {
  const hold = <One extends ArchivedMessage>(message: One): One =>
    gone.has(message.ts) ? { ...message, held: true } : message;
  return { ...hold(post), replies: post.replies?.map(hold) };
}

/** Stores the posts of an answer, and takes out what it shows to be deleted. Gives those messages. */
export function takeIn(archive: Archive, posts: Post[], evidence: Evidence): Place[] {
  const places = [...absentThreads(archive, evidence), ...absentReplies(archive, evidence), ...evidence.deleted].filter(
    (place) => standingAt(archive, place),
  );
  const authors = new Map(places.map((place) => [place.ts, standingAt(archive, place)?.author ?? ""]));
  archive.put(posts, withStored);

  const gone = new Set(places.map(({ ts }) => ts));
  const areMany = gone.size > MOST_ERASED;
  // A reply that was also sent to the channel is stored a second time, in its own week.
  const weeks = new Set(places.flatMap(({ ts, thread }) => [weekOf(timeOf(ts)), weekOf(timeOf(thread))]));
  for (const week of weeks) {
    archive.update(week, (stored) =>
      stored.flatMap((post) => (areMany ? [heldBack(post, gone)] : without(post, ({ ts }) => gone.has(ts)))),
    );
  }
  for (const [ts, author] of authors) archive.deleted.push({ ts, author, isHeld: areMany });
  return places;
}
