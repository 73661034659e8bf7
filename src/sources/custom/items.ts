import type { Item } from "../../base/item.ts";
import type { SourceItem } from "../../base/source.ts";
import { parseTime } from "../../base/time/parse.ts";

/** A user's source gives one kind of item. Its section says which of ours is meant. */
export function toItem(given: SourceItem, zone: string): Item {
  const { id, section, text, trust, brief, pinned, priority, title, group } = given;
  const base = { id, section, text, trust, brief, pinned, priority, time: parseTime(given.time, zone) };
  const line = { ...base, author: title, group };
  // Suggestions that were decided on are stored under this much of a message's id.
  const key = id.slice(id.lastIndexOf(":") + 1);
  const message = { ...line, kind: "message", key, where: group ?? "", said: text } as const;
  switch (section) {
    case "Slack":
      return { ...message, medium: "chat" };
    case "Conversations":
      return { ...message, medium: "conversation" };
    case "Inbox":
      return { ...message, medium: "inbox" };
    case "Tasks":
      return { ...line, kind: "task" };
    case "Feedback":
      return { ...line, kind: "feedback", key, isCorrection: false };
    case "Possibly outdated":
      return { ...line, kind: "suggestion" };
    default:
      return { ...base, kind: "note", title: title ?? id };
  }
}
