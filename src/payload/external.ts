/** Where the label on others' words stands: on a heading, on a message, or on what the owner quotes. */

import { type Fact, type Item, isFact, isMessage, type Message } from "../base/item.ts";
import { overlaps, type Span } from "../base/text/span.ts";

export const EXTERNAL = "(external)";

/** A run of quoted lines, which is also how forwards and previews are written; a pasted block; or a file's name, which can be a mail's subject. */
const QUOTATION = /```[\s\S]*?(?:```|$)|\[file: |(?<=^|\n)[ \t]*>.*(?:\n[ \t]*>.*)*/g;

export const hasQuotation = (text: string): boolean => text.search(QUOTATION) >= 0;

export const isInQuotation = (text: string, span: Span): boolean =>
  // In Slack, three marks quote the rest of the message.
  /^[ \t]*>>>/m.test(text.slice(0, span[1])) ||
  [...text.matchAll(QUOTATION)].some(({ index, 0: match }) => overlaps([index, index + match.length], span));

const isSpoken = (item: Item): item is Message | Fact => isMessage(item) || isFact(item);

/** Whether all of it is by others. */
export const isExternal = (item: Item): boolean => item.trust === "external" && !(isSpoken(item) && item.isOwners);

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

/** A channel or a subject stays in the order in which it was written, so where the owner speaks, each other line is labelled. */
export function withMessagesLabelled(items: Item[]): Item[] {
  const inOrder = items.filter(isSpoken).filter((item) => isFact(item) || item.medium === "chat");
  const mixed = new Set(inOrder.filter(({ isOwners }) => isOwners).map(({ section, group }) => `${section}\n${group}`));
  return items.map((item) =>
    isSpoken(item) && isExternal(item) && mixed.has(`${item.section}\n${item.group}`)
      ? { ...item, isLabelled: true }
      : item,
  );
}

export const isUnderExternalHeading = (item: Item): boolean => isExternal(item) && !(isSpoken(item) && item.isLabelled);
