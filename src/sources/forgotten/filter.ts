/** Takes what is forgotten out of what one agent's sources hand over. The user's files, and stores that other agents read, still hold it. */

import type { Collected } from "../../base/collected.ts";
import { digest } from "../../base/hash.ts";
import {
  type Item,
  isFact,
  isLine,
  isMessage,
  isNote,
  type LineItem,
  type Message,
  type Note,
  parentOf,
} from "../../base/item.ts";
import { withoutLinesHolding } from "../../base/text/phrase.ts";
import type { AgentArchive } from "../archive/agent-archive.ts";
import type { Forgotten, IsOut } from "./forgotten.ts";

export const FORGOTTEN = "(forgotten)";

/** An event's own time may lie ahead. */
const writtenAt = (item: LineItem): number | undefined => (item.kind === "event" ? item.createdAt : item.time);

const isLineOut = (item: LineItem, isOut: IsOut): boolean =>
  isOut(writtenAt(item), item.text, item.author, item.brief, isFact(item) ? item.group : undefined);

/** It keeps its place in its thread. */
const emptied = (message: Message): Message => ({
  ...message,
  author: undefined,
  text: FORGOTTEN,
  said: "",
  brief: undefined,
  signs: undefined,
});

export const isEmptied = ({ text, said }: Message): boolean => text === FORGOTTEN && said === "";

function noteFor(agent: string, note: Note, forgotten: Forgotten): Note[] {
  const embeds = note.embeds?.flatMap((excerpt) => noteFor(agent, excerpt, forgotten));
  const holds = forgotten.keptFromIn(agent, (note.takenFrom ?? note).place);
  if (!holds) return [embeds ? { ...note, embeds } : note];
  if (holds(note.title)) return [];
  const cut = (text: string): string => withoutLinesHolding(text, holds, FORGOTTEN);
  const { text, brief, moreProperties, names, tasks } = note;
  return [
    {
      ...note,
      embeds,
      text: cut(text),
      brief: brief && cut(brief),
      moreProperties: moreProperties && cut(moreProperties),
      names: names?.filter((name) => !holds(name)),
      tasks: tasks?.filter((task) => !holds(task.text) && !holds(task.heading ?? "")),
    },
  ];
}

export function withoutForgotten(agent: string, collected: Collected, forgotten: Forgotten): Collected {
  const isOut = forgotten.keptFrom(agent);
  if (!isOut) return collected;
  const gone = new Set<Item>(collected.items.filter(isLine).filter((item) => isLineOut(item, isOut)));
  const answered = new Set(collected.items.flatMap((item) => (gone.has(item) ? [] : (parentOf(item)?.id ?? []))));
  const kept = (item: Item): Item[] => {
    if (isNote(item)) return noteFor(agent, item, forgotten);
    if (!gone.has(item)) return [item];
    return isMessage(item) && answered.has(item.id) ? [emptied(item)] : [];
  };
  const outcomes = collected.items.map((item) => ({ item, remains: kept(item) }));
  const leftOut = outcomes
    .filter(({ item, remains }) => isNote(item) && remains.length === 0)
    .map(({ item: { id, section } }) => ({ id: `forgotten:${digest(id).slice(0, 8)}`, section, reason: "forgotten" }));
  const hidden = forgotten.entries
    .filter((entry) => entry.state === "hidden" && entry.agent === agent)
    .map(({ id }) => id);
  const notice = `You have hidden some words from yourself (${hidden.join(", ")}). Your user can see what, and undo it, with \`boot-payload forget --hidden\`.`;
  return {
    ...collected,
    items: outcomes.flatMap(({ remains }) => remains),
    skipped: [...collected.skipped.filter(({ id }) => !isOut(undefined, id)), ...leftOut],
    notices: [...(collected.notices ?? []), ...(hidden.length > 0 ? [notice] : [])],
    warnings: collected.warnings.filter(({ message, path }) => !isOut(undefined, message, path)),
  };
}

/** The same for an archive, whose messages are read only when they are needed. */
export function archiveWithoutForgotten(agent: string, archived: AgentArchive, forgotten: Forgotten): AgentArchive {
  const isOut = forgotten.keptFrom(agent);
  if (!isOut) return archived;
  return {
    ...archived,
    basis: archived.basis + JSON.stringify(forgotten.entries),
    toItem(message, parent) {
      const item = archived.toItem(message, parent);
      return isLineOut(item, isOut) ? emptied(item) : item;
    },
  };
}
