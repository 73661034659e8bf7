/**
 * Chooses the threads of a large archive that are judged for Earlier. Each quarter of a year is first judged by itself and
 * without the notes, so that its result lasts until its own messages change.
 */

import type { Cache } from "../../base/files/cache.ts";
import { digest } from "../../base/hash.ts";
import { groupBy } from "../../base/maps.ts";
import { rankOfWord } from "../../base/tokens/count.ts";
import { judge } from "../../payload/history/judge.ts";
import { Reader } from "../../payload/history/reading.ts";
import { indexOf } from "../../payload/history/subjects.ts";
import { type AgentArchive, itemsOfPosts } from "./agent-archive.ts";
import { lastActivity, type Post } from "./post.ts";

/** Of the places, these go to the latest threads, whatever they are worth. They may take back what an older one says. */
const SHARE_OF_LATEST = 0.25;

/** It holds no text. */
interface Runner {
  ts: string;
  /** That of its best message. */
  worth: number;
  latest: number;
  messages: number;
}

const quarterOf = (week: string): string => `${week.slice(0, 4)} ${Math.ceil(Number(week.slice(5, 7)) / 3)}`;

function runHeat(posts: Post[], archived: AgentArchive, until: number): Runner[] {
  const threads = posts.map((post) => ({ post, items: itemsOfPosts([post], archived, until) }));
  const reader = new Reader(rankOfWord);
  const tools = { reader, subjects: indexOf([], reader), midnight: Infinity };
  const { messages } = judge(
    threads.flatMap(({ items }) => items),
    undefined,
    tools,
  );
  const worths = new Map(messages.map(({ id, verdict }) => [id, verdict.flaw ? 0 : verdict.worth]));
  return threads
    .filter(({ items }) => items.length > 0)
    .map(({ post, items }) => ({
      ts: post.ts,
      worth: items.reduce((best, { id }) => Math.max(best, worths.get(id) ?? 0), 0),
      latest: lastActivity(post),
      messages: items.length,
    }));
}

function firstOf(runners: Runner[], places: number): string[] {
  const first: string[] = [];
  let taken = 0;
  for (const { ts, messages } of runners) {
    if (taken >= places) break;
    first.push(ts);
    taken += messages;
  }
  return first;
}

/** Gives the test of whether a thread goes on. */
export function qualifier(archived: AgentArchive, until: number, cache: Cache): (post: Post) => boolean {
  const { name, archive, basis, since, mostJudged = Infinity } = archived;
  if ([...archive.summaries.values()].reduce((sum, { messages }) => sum + messages, 0) <= mostJudged) return () => true;
  const runners = [...groupBy(archive.weeks(), quarterOf)].flatMap(([quarter, weeks]) =>
    cache
      .table<Runner[]>("heats")
      .remember(
        digest(`${name} ${basis} ${quarter}`),
        digest(JSON.stringify([since, weeks.map((week) => archive.stampOf(week))])),
        () =>
          runHeat(
            weeks.flatMap((week) => archive.read(week)),
            archived,
            until,
          ),
      ),
  );
  const chosen = new Set([
    ...firstOf(
      runners.toSorted((a, b) => b.latest - a.latest),
      SHARE_OF_LATEST * mostJudged,
    ),
    ...firstOf(
      runners.toSorted((a, b) => b.worth - a.worth),
      (1 - SHARE_OF_LATEST) * mostJudged,
    ),
  ]);
  return ({ ts }) => chosen.has(ts);
}
