/** Where the label on others' words stands: on a heading, on a message, or on what the owner quotes. */

import { type Item, isMessage } from "../base/item.ts";

export const EXTERNAL = "(external)";

/** A run of quoted lines, which is also how forwards and previews are written; a pasted block; or a file's name, which can be a mail's subject. */
const QUOTATION = /```[\s\S]*?(?:```|$)|\[file: |(?<=^|\n)[ \t]*>.*(?:\n[ \t]*>.*)*/g;

export const hasQuotation = (text: string): boolean => text.search(QUOTATION) >= 0;

/** Whether all of it is by others. */
export const isExternal = (item: Item): boolean => item.trust === "external" && !(isMessage(item) && item.isOwners);

function labelled(quotation: string): string {
  if (!quotation.trimStart().startsWith(">")) return `${EXTERNAL} ${quotation}`;
  return quotation.replace(/^\s*(>+) ?/, (_, marks) =>
    // In Slack, three marks quote the rest of the message.
    marks.length >= 3 ? `${marks} ${EXTERNAL}, to the end: ` : `${marks} ${EXTERNAL} `,
  );
}

/** `text` is the item's, or its start. */
export const withQuotationsLabelled = (text: string, item: Item): string =>
  item.trust === "external" && !isExternal(item) ? text.replace(QUOTATION, labelled) : text;

/** A channel stays in the order in which it was written, so where the owner speaks, each other message is labelled. */
export function withMessagesLabelled(items: Item[]): Item[] {
  const chat = items.filter(isMessage).filter(({ medium }) => medium === "chat");
  const mixed = new Set(chat.filter(({ isOwners }) => isOwners).map(({ section, group }) => `${section}\n${group}`));
  return items.map((item) =>
    isMessage(item) && isExternal(item) && mixed.has(`${item.section}\n${item.group}`)
      ? { ...item, isLabelled: true }
      : item,
  );
}

export const isUnderExternalHeading = (item: Item): boolean =>
  isExternal(item) && !(isMessage(item) && item.isLabelled);
