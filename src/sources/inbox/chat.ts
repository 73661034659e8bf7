import { DAY } from "../../base/time/zone.ts";
import type { Pending } from "./account.ts";

/** Apple's databases count from 2001. */
export const APPLE_EPOCH = Date.UTC(2001, 0, 1);

export interface ChatMessage extends Pending {
  chat: string;
  fromMe: boolean;
}

/** A chat has no flag for what is unanswered, so all its messages must be read to tell. That goes this far beyond an account's `days`. */
const LOOKS_FURTHER = 90 * DAY;

export const chatsSince = ({ since }: { since: number }): number => since - LOOKS_FURTHER;

/** What was received since the owner last wrote in each chat. `messages` are in the order in which they came. */
export function unanswered(messages: ChatMessage[], { since, until }: { since: number; until: number }): Pending[] {
  const waiting = new Map<string, Pending[]>();
  for (const { chat, fromMe, ...message } of messages.filter(
    ({ time }) => time >= chatsSince({ since }) && time <= until,
  )) {
    const earlier = fromMe ? [] : (waiting.get(chat) ?? []);
    waiting.set(chat, earlier);
    if (!fromMe && (message.text.trim() !== "" || message.unreadable)) earlier.push(message);
  }
  return [...waiting.values()].flat();
}
