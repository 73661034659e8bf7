/** Why something is not even among the items that were considered. */

import type { Collected } from "../../../base/collected.ts";
import { type Item, isFact, isFeedback, isMessage } from "../../../base/item.ts";
import { listed } from "../../../base/text/strings.ts";
import { channelKey } from "../../../config/channel-key.ts";
import type { Agent } from "../../../config/schema.ts";
import { memoryExcluder } from "../../../sources/notes/access.ts";
import { scopeOf } from "../../../sources/notes/scope.ts";

export const NOTE_PATH = /\.(?:md|canvas|org)$/;

/** For an item that the agent may see. */
export function whyNotConsidered(item: Item, { items }: Collected, { history }: Agent): [why: string, fix?: string] {
  if (isFact(item))
    return item.ending
      ? ["It is a fact that has ended.", "`boot-payload facts --all` says what ended it."]
      : ["It is a fact whose words are shown once, with a note's line or with another fact."];
  if (isFeedback(item)) {
    return items.some(({ id }) => id === item.id)
      ? ["It is from before its window, and working context says it."]
      : ["It is from before its window, and is not a lesson that still stands.", "Raise feedback.days."];
  }
  if (!isMessage(item)) return ["It is a daily note outside the window.", "Raise dailyNotes.days."];
  if (item.medium === "inbox") return ["It is older than its account's window.", "Raise inbox.accounts[].days."];
  if (item.medium === "mail") return ["Other mail seems more worth keeping. `recall` finds it."];
  if (history.days === 0) return ["It is from before its window, and no history is kept.", "Remove history.days."];
  return item.medium === "conversation" ? ["Slack has the same message."] : ["It is from before its window."];
}

function whyNoPath(path: string, { memory, docs }: Agent): string | undefined {
  if (memoryExcluder(memory.exclude)(path)) return "That path is inside memory.exclude.";
  if (!/\.\w{1,8}$/.test(path)) return undefined;
  if (path.startsWith("memory/"))
    return "The workspace has no note there that this agent may see. It may not exist, be no note, or be private.";
  if (/\s/.test(path) && !path.includes("/") && !NOTE_PATH.test(path)) return undefined;
  const scopes = docs.map(scopeOf);
  if (scopes.length > 0 && !scopes.some(({ wantsFile }) => wantsFile(path)))
    return `That path is ${scopes.some(({ excludes }) => excludes?.(path)) ? "inside docs[].exclude" : "outside docs[].include"}.`;
  return NOTE_PATH.test(path)
    ? "No note that this agent may see has that path. It may not exist, or be private."
    : undefined;
}

/** What the config keeps from the agent. None of it is searched, as an agent could then test for any words. */
const unsearched = ({ slack, docs, memory, conversations, inbox, history }: Agent): string[] =>
  [
    slack.channels.length > 0 && "channels outside slack.channels",
    docs.some(({ include }) => include.join() !== "**/*.md") && "notes outside docs[].include",
    docs.some(({ exclude }) => exclude.length > 0) && "notes in docs[].exclude",
    memory.exclude.length > 0 && "notes in memory.exclude",
    !conversations && "conversations, which the config does not turn on",
    inbox && !inbox.history && "mail that was read, as inbox.history is off",
    inbox && (inbox.from || inbox.notFrom.length > 0) && "senders that inbox.from or inbox.notFrom keeps out",
    Number.isFinite(history.days) && "messages older than history.days",
    "private notes",
  ].filter((place) => typeof place === "string");

/** It does not say whether a private note matches, as that would reveal the note. */
export function whyNotFound(query: string, agent: Agent, { stale }: Collected): string {
  const isUnlisted = /^#\S+$/.test(query) && !agent.slack.channels.map(channelKey).includes(channelKey(query));
  const cause = isUnlisted ? "That channel is not in slack.channels." : whyNoPath(query, agent);
  if (cause) return cause;
  const unread = stale.map(({ source, message }) => ` ${source} could not be read, and may: ${message}`).join("");
  return `Nothing that this agent may see holds those words.${unread || ` Not searched: ${listed(unsearched(agent))}.`}`;
}
