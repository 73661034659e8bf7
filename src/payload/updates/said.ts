import { digest } from "../../base/hash.ts";
import type { Item } from "../../base/item.ts";
import { originOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Memo } from "../../base/memo.ts";
import { unpack } from "../../base/text/packed.ts";
import { compareText } from "../../base/text/strings.ts";
import { DAY } from "../../base/time/zone.ts";
import { changesIn } from "./changes.ts";
import type { Saying } from "./mentions.ts";

/** A message, ready for matching. */
export interface Said extends Saying {
  item: Item;
  time: number;
}

export const keyOfItems = (items: Item[]): string =>
  items.map(({ id, text, time }) => `${id} ${time} ${typeof text === "string" ? text : text.digest}`).join("\0");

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
      const topic = unpack(topics.get(item.parent?.id ?? "") ?? "");
      return item.time === undefined ? [] : [{ item, time: item.time, text: unpack(item.text), topic }];
    })
    .sort((a, b) => a.time - b.time || compareText(a.item.id, b.item.id));
}

/** The messages that give something a new value. The answer is kept by day, so a new message costs only its own day's search. */
export function changesSaidIn(items: Item[], memo: Memo): Said[] {
  const unjudged = items.filter((item) => isSaid(item) && item.changes === undefined);
  const found = [...groupBy(unjudged, ({ time = 0 }) => Math.floor(time / DAY)).values()].flatMap((day) => {
    const texts = day.map(({ text }) => unpack(text));
    const places = memo(`changes ${digest(JSON.stringify(texts))}`, () =>
      texts.flatMap((text, at) => (changesIn(text).length > 0 ? [at] : [])),
    );
    return places.flatMap((at) => day[at] ?? []);
  });
  return saidIn([...items.filter(({ changes }) => changes), ...found], items);
}
