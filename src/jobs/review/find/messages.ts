/** The messages that a review may ask about, and the notes that each could outdate. */

import type { Stale } from "../../../base/collected.ts";
import { digest } from "../../../base/hash.ts";
import type { Message } from "../../../base/item.ts";
import { type Item, isMessage } from "../../../base/item.ts";
import { remember } from "../../../base/memo.ts";
import { compareText } from "../../../base/text/strings.ts";
import { localDate, windowStart } from "../../../base/time/zone.ts";
import type { Agent, Config } from "../../../config/schema.ts";
import { canBeOutdated } from "../../../payload/suggestions/suggestion.ts";
import { withoutEchoes } from "../../../sources/conversations/echoes.ts";
import { isOurPost } from "../../../sources/slack/post.ts";
import { lacksNotes } from "../../compile/suggestions.ts";
import type { Document } from "../../recall/documents.ts";
import { readSources } from "../../recall/knowledge.ts";
import { type Line, lineFinder } from "./lines.ts";

export interface Asked {
  /** It changes when the words are edited, and not with a reaction. */
  key: string;
  item: Message;
  text: string;
  /** The message that it answers. */
  parentText: string;
  /** The agents that may see it. */
  readers: Reader[];
}

export interface Reader {
  agent: Agent;
  /** Whether all its notes could be read. */
  hasNotes: boolean;
  linesFor(message: Asked): Line[];
  /** The ids of its notes that have these words. */
  notesHolding(words: string): string[];
}

/** Anything in Slack but our own posts. In a conversation, what the user said: not the agent, and not a stranger. */
const isAskable = ({ time, medium, text, trust, parent }: Message): boolean =>
  time !== undefined &&
  (medium === "chat" ? !isOurPost(text) : medium === "conversation" && trust === "own" && !parent);

/** Only the files that Possibly outdated can quote. Neither the inbox nor a source of the user's own is among them. */
function readerOf(agent: Agent, documents: Document[], stale: Stale[], now: number, zone: string): Reader {
  const recent = windowStart(now, (agent.dailyNotes.days - 1) * 24, zone);
  const isQuotable = (note: Item): boolean =>
    canBeOutdated(note) && note.place !== undefined && (note.section !== "Daily notes" || (note.time ?? 0) >= recent);
  const notes = documents.filter((document) => document.isNote && document.items().every(isQuotable));
  const findLines = lineFinder(notes);
  return {
    agent,
    hasNotes: !lacksNotes(stale),
    notesHolding: (words) =>
      notes
        .flatMap((document) => document.items())
        .filter(({ text }) => text.includes(words))
        .map(({ id }) => id),
    linesFor: ({ item, text, parentText }) =>
      findLines(text, parentText, ({ section, time = 0 }) => section !== "Daily notes" || time <= (item.time ?? 0)),
  };
}

/** Uses what the last compile fetched, and calls Slack only when a channel has never been read. */
async function sourcesOf(config: Config, agent: Agent, now: number | undefined) {
  const own = { ...agent, inbox: undefined, sources: [] };
  const offline = await readSources(config, own, { now });
  const isUnread = ({ source, since }: Stale): boolean => source.startsWith("slack:") && since === null;
  return offline.collected.stale.some(isUnread) ? readSources(config, own, { now, offline: false }) : offline;
}

/** Every agent's messages from `since` on, each once, and the sources that may lack some. Conversations come first, then the newest. */
export async function gatherMessages(
  config: Config,
  since: number,
  now?: number,
): Promise<{ messages: Asked[]; stale: Stale[] }> {
  const messages = new Map<string, Asked>();
  const stale: Stale[] = [];
  for (const agent of config.agents.filter(({ slack, conversations }) => slack.channels.length > 0 || conversations)) {
    const { run, collected, documents } = await sourcesOf(config, agent, now);
    const { clock } = run;
    const reader = readerOf(agent, documents(), collected.stale, clock.now, clock.zone);
    const recent = documents().filter(({ isNote, days }) => !isNote && days && days[1] >= localDate(since, clock.zone));
    const items = new Map(
      recent
        .flatMap((document) => document.items())
        .filter(isMessage)
        .map((item) => [item.id, item]),
    );
    for (const item of withoutEchoes([...items.values()].filter(isAskable)).filter(isMessage)) {
      if ((item.time ?? 0) < since) continue;
      const text = item.said;
      const parentText = items.get(item.parent?.id ?? "")?.said ?? "";
      const key = digest(`${item.key} ${text}`).slice(0, 12);
      remember(messages, key, () => ({ key, item, text, parentText, readers: [] as Reader[] })).readers.push(reader);
    }
    stale.push(...collected.stale);
  }
  const order = (a: Asked, b: Asked): number =>
    Number(a.item.medium === "chat") - Number(b.item.medium === "chat") ||
    (b.item.time ?? 0) - (a.item.time ?? 0) ||
    compareText(a.key, b.key);
  return { messages: [...messages.values()].sort(order), stale };
}
