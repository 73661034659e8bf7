/** Adds to an agent's items the archived messages that have a chance of a place in Earlier, and gives every message its verdict. */

import type { Cache } from "../../base/files/cache.ts";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { digest } from "../../base/hash.ts";
import { type Item, isGiven, isMessage, isNote, isStable, type Message, threadOf } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import { windowStart } from "../../base/time/zone.ts";
import { rankOfWord } from "../../base/tokens/count.ts";
import type { Agent } from "../../config/schema.ts";
import { type Judge, type Judgement, judge } from "../../payload/history/judge.ts";
import { Reader } from "../../payload/history/reading.ts";
import { shortlistOf } from "../../payload/history/shortlist.ts";
import { indexOf, type Subject, subjectsOf } from "../../payload/history/subjects.ts";
import type { Tools } from "../tools.ts";
import { type AgentArchive, itemsOfPosts } from "./agent-archive.ts";
import { qualifier } from "./heats.ts";
import { messagesOf, type Post, timeOf } from "./post.ts";
import { WEEK } from "./week-file.ts";

export const shortlistsIn = (cache: Cache): CacheTable<Judgement> => cache.table("earlier");

const olderWeeksOf = ({ archive, windowStart }: AgentArchive): string[] =>
  archive.weeks().filter((week) => Date.parse(week) < windowStart);

/** The week's threads that had gone quiet when the window began. A reply that was also sent to the channel is in its thread. */
function olderPostsOf({ archive, windowStart }: AgentArchive, week: string, until: number): Post[] {
  const isOlder = (post: Post): boolean =>
    !post.broadcast && messagesOf(post).every(({ ts }) => timeOf(ts) < windowStart || timeOf(ts) > until);
  return archive.read(week).filter(isOlder);
}

/** Changes when an archive's older threads do. Only a week that reaches into the window is read for that. */
function basisOf(archived: AgentArchive, until: number): string[] {
  const { name, archive, basis, since, windowStart } = archived;
  const weeks = olderWeeksOf(archived).map((week) =>
    (archive.summaries.get(week)?.latest ?? Date.parse(week) + WEEK) < windowStart
      ? archive.stampOf(week)
      : digest(JSON.stringify(olderPostsOf(archived, week, until))),
  );
  return [`${name} ${basis} ${since} ${windowStart}`, ...weeks];
}

function toolsFor(subjects: Subject[], midnight: number): Judge {
  const reader = new Reader(rankOfWord);
  return { reader, subjects: indexOf(subjects, reader), midnight };
}

const subjectsAmong = (items: Item[], midnight: number): Subject[] =>
  subjectsOf(
    items.filter(isNote).filter((note) => isStable(note.section) && isGiven(note)),
    midnight,
  );

function judgeOlder(archived: AgentArchive, { clock: { until }, cache }: Tools, tools: Judge): Judgement {
  const qualifies = qualifier(archived, until, cache);
  const posts = olderWeeksOf(archived).flatMap((week) => olderPostsOf(archived, week, until).filter(qualifies));
  const messages = itemsOfPosts(posts, archived, until).map((message): Message => ({ ...message, section: "Earlier" }));
  return judge(messages, undefined, tools);
}

/** One archive is judged at a time, so that no more than one is ever in memory. */
function shortlistFrom(archives: AgentArchive[], tokens: number, run: Tools, tools: Judge): Judgement {
  const lists = archives.map((archived) => {
    const { messages, vocabularies } = judgeOlder(archived, run, tools);
    return { messages: shortlistOf(messages, tokens), vocabularies };
  });
  return {
    messages: shortlistOf(
      lists.flatMap(({ messages }) => messages),
      tokens,
    ),
    vocabularies: new Map(lists.flatMap(({ vocabularies }) => [...vocabularies])),
  };
}

/** Every message from before the windows, with its verdict. This reads the archives whole. */
export function allOlder(archives: AgentArchive[], items: Item[], run: Tools): Message[] {
  const midnight = windowStart(run.clock.now, 0, run.clock.zone);
  const tools = toolsFor(subjectsAmong(items, midnight), midnight);
  return archives.flatMap((archived) => judgeOlder(archived, run, tools).messages);
}

export function withEarlier(agent: Agent, archives: AgentArchive[], items: Item[], run: Tools): Item[] {
  const { clock, cache } = run;
  const [recent, others] = partition(items, (item) => isMessage(item) && item.signs !== undefined);
  if (recent.length === 0 && archives.length === 0) return items;
  const midnight = windowStart(clock.now, 0, clock.zone);
  const subjects = subjectsAmong(items, midnight);
  const tools = toolsFor(subjects, midnight);
  const tokens = agent.history.share * agent.budget.tokens;
  const stamps = archives.map((archived) => basisOf(archived, clock.until));
  const basis = digest(JSON.stringify([stamps, subjects, tokens]));
  const older = shortlistsIn(cache).remember(agent.name, basis, () => shortlistFrom(archives, tokens, run, tools));
  // A stale copy's windows can reach back into what is older by now.
  const shown = new Set(recent.map(({ id }) => id));
  const messages = older.messages.filter((message) => !shown.has(message.id) && !shown.has(threadOf(message)));
  return [...others, ...judge(recent.filter(isMessage), { ...older, messages }, tools).messages];
}
