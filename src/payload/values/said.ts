import type { Item, Message } from "../../base/item.ts";
import { isMessage } from "../../base/item.ts";
import { compareText, withoutMiddle } from "../../base/text/strings.ts";
import { SEARCHED_CHARS } from "./changes.ts";
import type { Statement } from "./mentions.ts";

/** What an item says, and when. */
export interface Said<Source extends Item = Message> extends Statement {
  item: Source;
  time: number;
}

/** The messages that are not pending in the inbox, oldest first. */
export function saidIn(items: Item[]): Said[] {
  const messages = items.filter(isMessage).filter(({ medium }) => medium !== "inbox");
  const topics = new Map(messages.map(({ id, said }) => [id, said.slice(0, SEARCHED_CHARS)]));
  return messages
    .flatMap((item) => {
      const { time, said, parent } = item;
      const text = withoutMiddle(said, SEARCHED_CHARS);
      // What is found in the text is quoted from the item by its place.
      const searched = text === said ? item : { ...item, text, said: text };
      return time === undefined ? [] : [{ item: searched, time, text, topic: topics.get(parent?.id ?? "") ?? "" }];
    })
    .sort((a, b) => a.time - b.time || compareText(a.item.id, b.item.id));
}
