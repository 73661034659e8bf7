/** What a payload holds that a conversation has not been told. */

import type { Entries } from "./entries.ts";
import { type Named, sortOutGone } from "./gone.ts";
import { DATE } from "./keys.ts";
import { type KnownMessages, messagesAfter, type NewMessage, newMessages } from "./messages.ts";
import { type ChangedNote, changedNotes, type KnownNotes, notesAfter } from "./notes.ts";

/** What a conversation has been told. It holds hashes and names, and none of the text. */
export interface Known {
  /** The day of the last payload that it heard of. */
  day: string;
  messages: KnownMessages;
  notes: KnownNotes;
  named: Record<string, Named>;
}

export interface News {
  messages: NewMessage[];
  notes: ChangedNote[];
  gone: Named[];
}

export interface NotNews {
  /** From the stats: the titles of the notes that only fill spare room, and the ids of what found none. */
  nextBest: string[];
  omitted: string[];
  /** The keys of the conversation's own prompts. */
  prompts: string[];
}

const dayIn = ({ messages }: Entries): string =>
  DATE.exec(messages.find(({ section }) => section === "Status")?.text ?? "")?.[0] ?? "";

/** What a conversation knows that has been given these entries and nothing else. */
export const knownFrom = (entries: Entries): Known => ({
  day: dayIn(entries),
  messages: messagesAfter(entries.messages, undefined),
  notes: notesAfter(entries.notes, {}, []),
  named: sortOutGone(entries, {}, []).named,
});

/** The news among these entries, and what the conversation knows once it has heard them. */
export function compare(
  entries: Entries,
  known: Known,
  { nextBest, omitted, prompts }: NotNews,
): { news: News; known: Known } {
  const { gone, named } = sortOutGone(entries, known.named, omitted);
  return {
    news: {
      messages: newMessages(entries.messages, known.messages, prompts, known.day),
      notes: changedNotes(entries.notes, known.notes, nextBest, known.day),
      gone,
    },
    known: {
      day: dayIn(entries),
      messages: messagesAfter(entries.messages, known.messages),
      notes: notesAfter(
        entries.notes,
        known.notes,
        gone.map(({ name }) => name),
      ),
      named,
    },
  };
}
