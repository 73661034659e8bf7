import type { Item } from "../../base/item.ts";
import { originOf } from "../../base/item.ts";
import { compareText } from "../../base/text/strings.ts";
import { changesIn } from "./changes.ts";
import type { Saying } from "./mentions.ts";

/** A message, ready for matching. */
export interface Said extends Saying {
  item: Item;
  time: number;
}

const isSaid = (item: Item): boolean => originOf(item) === "Slack" || originOf(item) === "Conversations";

/**
 * The messages of Slack and of conversations, oldest first. Mail is left out, as anyone can send it.
 * Their threads' parents are looked for in `all`.
 */
export function saidIn(items: Item[], all: Item[] = items): Said[] {
  const messages = items.filter(isSaid);
  const parentIds = new Set(messages.map(({ parent }) => parent?.id));
  const topics = new Map(all.filter(({ id }) => parentIds.has(id)).map(({ id, text }) => [id, text]));
  return messages
    .flatMap((item) => {
      const topic = topics.get(item.parent?.id ?? "") ?? "";
      return item.time === undefined ? [] : [{ item, time: item.time, text: item.text, topic }];
    })
    .sort((a, b) => a.time - b.time || compareText(a.item.id, b.item.id));
}

/** The messages that give something a new value. */
export const changesSaidIn = (items: Item[]): Said[] =>
  saidIn(
    items.filter((item) => isSaid(item) && (item.changes ?? changesIn(item.text).length > 0)),
    items,
  );
