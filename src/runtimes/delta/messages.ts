/** Which of a payload's messages a conversation has not been told. */

import type { Message } from "./entries.ts";
import { DATE, hashOf, isMarked, numbering } from "./keys.ts";

export interface KnownMessages {
  /** The hash of each message's words, by the hash of who said it, when and where. */
  said: Record<string, string>;
  /** The hashes of what the last payload held in the sections that show a state. One that goes and comes back is news. */
  standing: string[];
}

export interface NewMessage extends Message {
  /** The conversation has it in other words. */
  isChanged?: boolean;
}

/** Beyond this, a conversation that never ends forgets its oldest messages. */
const MOST_MESSAGES = 20_000;
const STAMP = /^(?: {2}↳ )?(\d{4}-\d\d-\d\d )?(\d\d:\d\d )?/;
const SHOWS_STATE = ["Tasks", "Inbox", "Possibly outdated", "Status"];
/** The lines of Status that say something about the facts. The others are counts and commands. */
const STATUS_NEWS = /^- (?:Today is|STALE|MISSING|PINNED|Warning|Left out: )/;

const showsState = ({ section }: Message): boolean => SHOWS_STATE.includes(section);

/** Knows a prompt again when it comes back under Conversations, whatever became of its punctuation. */
export const promptKey = (text: string): string => hashOf(text.replace(/[^\p{L}\p{N}]+/gu, "").slice(0, 100));

export const dayOf = ({ text, dayHeading = "" }: Message): string =>
  STAMP.exec(text)?.[1]?.trim() ?? DATE.exec(dayHeading)?.[0] ?? "";

/** Without the time of day, which Earlier does not show. A reaction to its message does not make a hint new. */
function wordsKey(message: Message): string {
  const { section, group = "### Feedback", text } = message;
  const words = section === "Possibly outdated" ? text.replace(/ \[:[^\n]*$|"$/, "") : text.replace(STAMP, "");
  return hashOf(group, dayOf(message), words);
}

/** What stays of a message when it is edited. In Earlier that is too little, so there its words must do. */
function placeKeys(messages: Message[]): Map<Message, string> {
  const numbered = numbering();
  const keys = new Map<Message, string>();
  for (const message of messages.filter((one) => !showsState(one))) {
    const { section, group, text, parent } = message;
    const start = /^.*?: (?:\w+ \[[^\]]*\])?/.exec(text)?.[0];
    const place = hashOf(group, dayOf(message), start, parent && keys.get(parent));
    keys.set(message, section === "Earlier" || start === undefined ? wordsKey(message) : numbered(place));
  }
  return keys;
}

export function messagesAfter(messages: Message[], before: KnownMessages | undefined): KnownMessages {
  const current = new Map([...placeKeys(messages)].map(([message, key]) => [key, wordsKey(message)]));
  const earlier = Object.entries(before?.said ?? {}).filter(([key]) => !current.has(key));
  return {
    said: Object.fromEntries([...earlier.slice(-MOST_MESSAGES), ...current]),
    standing: messages.filter(showsState).map(wordsKey),
  };
}

/** `prompts` are the keys of the conversation's own, and `day` is when it was last told. */
export function newMessages(messages: Message[], known: KnownMessages, prompts: string[], day: string): NewMessage[] {
  const [standing, words] = [new Set(known.standing), new Set(Object.values(known.said))];
  const places = placeKeys(messages);
  const isOwnTurn = ({ group, text }: Message): boolean =>
    group?.startsWith("### Conversations") === true && prompts.includes(promptKey(text.replace(/^.*?: /, "")));

  return messages.flatMap((message): NewMessage[] => {
    const [key, place] = [wordsKey(message), places.get(message)];
    if (place === undefined)
      return standing.has(key) || (message.section === "Status" && !STATUS_NEWS.test(message.text)) ? [] : [message];
    if (isOwnTurn(message.parent ?? message) && !isMarked(message)) return [];
    // Earlier is chosen anew each day. Only what came and went while the conversation was idle is news.
    if (message.section === "Earlier")
      return !words.has(key) && (dayOf(message) >= day || isMarked(message)) ? [message] : [];
    const told = known.said[place] ?? known.said[key];
    return told === key ? [] : [{ ...message, isChanged: told !== undefined }];
  });
}
