import { scanBlocks } from "../base/text/blocks.ts";

/** Whether a section or one of its parts holds conversations. */
const isConversation = (section: string, part: string): boolean =>
  section === "Conversations" ||
  ((section === "Earlier" || section === "Possibly outdated") && part.startsWith("Conversations"));

/** A payload for a channel or a group: without conversations and, unless `withInbox`, without the Inbox. */
export function forSharedChannel(payload: string, withInbox: boolean): string {
  const kept: string[] = [];
  const leftOut = new Set<string>();
  let [section, part] = ["", ""];
  // A note's code can hold the same headings.
  for (const { kind, text } of scanBlocks(payload).lines) {
    if (kind === "heading" && text.startsWith("## ")) [section, part] = [text.slice(3), ""];
    if (kind === "heading" && text.startsWith("### ")) part = text.slice(4);
    if (isConversation(section, part))
      leftOut.add("- Conversations with your user are left out of shared conversations.\n");
    else if (section === "Inbox" && !withInbox) leftOut.add("- The Inbox is left out of shared conversations.\n");
    else kept.push(text);
  }
  return leftOut.size === 0 ? payload : `${kept.join("\n").trimEnd()}\n${[...leftOut].join("")}`;
}
