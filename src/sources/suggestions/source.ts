import type { Collected, ModelSuggestion } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import type { Message } from "../../base/item.ts";
import { type Item, isMessage } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { type AgentArchive, itemsOfPosts } from "../archive/agent-archive.ts";
import { readDecided, readModelSuggestions } from "./store.ts";

/** What an agent may see of messages: those that were collected, and its archives up to a time. */
export interface Messages {
  items: Item[];
  archives: AgentArchive[];
  until: number;
}

/** Gives a suggestion's message, if the agent may still see it and it still holds the quoted words. */
function messageFinder({ items, archives, until }: Messages): (suggestion: ModelSuggestion) => Message | undefined {
  const said = items.filter(isMessage).filter(({ medium }) => medium !== "inbox");
  const byTs = groupBy(said, ({ key }) => key);
  const inArchives = (threadTs: string): Message[] =>
    archives.flatMap((archived) => itemsOfPosts([archived.archive.get(threadTs) ?? []].flat(), archived, until));
  return ({ ts, threadTs, quote }) => {
    const isIt = ({ key, said }: Message): boolean => key === ts && said.includes(quote);
    return byTs.get(ts)?.find(isIt) ?? inArchives(threadTs).find(isIt);
  };
}

/** An agent's suggestions with their messages. A fault here costs suggestions, and never a payload. */
export function collectModelSuggestions(
  stateDir: string,
  agent: string,
  messages: Messages,
): Pick<Collected, "review" | "warnings"> {
  try {
    const stored = readModelSuggestions(stateDir, agent);
    const findMessage = stored.length > 0 ? messageFinder(messages) : () => undefined;
    const suggestions = stored.flatMap((suggestion) => {
      const message = findMessage(suggestion);
      return message ? [{ ...suggestion, message }] : [];
    });
    // A message that is held back may return.
    const mayReturn = messages.archives.some(({ archive }) => archive.countHeld() > 0);
    const isLost = ({ id, note }: ModelSuggestion): boolean =>
      !suggestions.some((kept) => kept.id === id && kept.note === note);
    const orphaned = mayReturn ? [] : stored.filter(isLost);
    return { review: { suggestions, orphaned, decided: readDecided(stateDir) }, warnings: [] };
  } catch (error) {
    return { warnings: [{ source: "review", message: `Its suggestions are not shown. ${messageOf(error)}` }] };
  }
}
