import type { Item, Section } from "../../base/item.ts";
import type { SourceItem } from "../../base/source.ts";
import { parseTime } from "../../base/time/parse.ts";

/** What a source puts in any other section is taken to be as personal as the rest of it. */
const OPEN_SECTIONS: Section[] = ["Reference", "Notes in play", "Tasks", "Slack"];

/** A user's source gives one kind of item. Its section says which of ours is meant. */
export function toItem(given: SourceItem, agent: string, zone: string): Item {
  const { id, section, text, trust, brief, pinned, priority, title, group } = given;
  const audience = { agents: [agent], isOpen: OPEN_SECTIONS.includes(section) };
  const base = { id, section, text, trust, audience, brief, pinned, priority, time: parseTime(given.time, zone) };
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
