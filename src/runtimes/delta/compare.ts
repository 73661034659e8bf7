/** What a payload holds that a conversation has not been told. */

import { digest } from "../../base/hash.ts";
import type { Entries, Message, Note, Passage } from "./entries.ts";

/** What a conversation has been told. It holds hashes and a few names, and none of the text. */
export interface Known {
  /** The day of the last payload that it heard of. */
  day: string;
  messages: string[];
  /** By the hash of their titles. */
  notes: Record<string, { lines: string[]; isWhole: boolean }>;
  /** What stands in the sections whose entries go when they are done: a name for each, by its hash. */
  open: Record<string, [section: string, name: string]>;
}

export interface ChangedNote {
  note: Note;
  isNew: boolean;
  passages: Passage[];
  /** How many of the lines that the conversation has are gone. */
  removed: number;
}

export interface News {
  messages: Message[];
  notes: ChangedNote[];
  gone: [section: string, name: string][];
}

export interface NotNews {
  /** The titles of the notes that are only there because there was room. */
  nextBest: string[];
  /** See `promptKey`. */
  prompts: string[];
}

/** Beyond this, a conversation that never ends forgets its oldest messages. */
const MOST_MESSAGES = 20_000;
const STAMP = /^(?: {2}↳ )?(\d{4}-\d\d-\d\d )?(\d\d:\d\d )?/;
const DATE = /\d{4}-\d\d-\d\d/;
/** The lines of Status that say something about the facts. The others are counts and commands. */
const STATUS_NEWS = /^- (?:Today is|STALE|MISSING|PINNED|Warning)/;
const TASK = /^• (?:Overdue since|Due(?: today,| tomorrow,)?) (\d{4}-\d\d-\d\d)(?: \w+)?: /;

const hashOf = (...parts: (string | undefined)[]): string => digest(parts.join("\n")).slice(0, 10);

/** Knows a prompt again when it comes back under Conversations, whatever became of its punctuation. */
export const promptKey = (text: string): string => hashOf(text.replace(/[^\p{L}\p{N}]+/gu, "").slice(0, 100));

export function dayOf({ text, dayHeading = "" }: Message): string {
  return STAMP.exec(text)?.[1]?.trim() ?? DATE.exec(dayHeading)?.[0] ?? "";
}

/** In Earlier, a message has lost its time of day. So each is known both with it and without. */
function keysOf(message: Message): [exact: string, timeless: string] {
  const { text, group = "### Feedback" } = message;
  const timeless = hashOf(group, dayOf(message), text.replace(STAMP, ""));
  return [message.section === "Earlier" ? timeless : hashOf(timeless, STAMP.exec(text)?.[2]), timeless];
}

const lineKey = ({ heading, text }: Passage): string => hashOf(heading, text);

/** Two roots can hold the same path, so a title's second note gets a key of its own. */
function byKey(notes: Note[]): Map<string, Note> {
  const keyed = new Map<string, Note>();
  for (const note of notes) {
    let key = hashOf(note.title);
    while (keyed.has(key)) key = hashOf(key);
    keyed.set(key, note);
  }
  return keyed;
}

function openEntries({ messages, notes }: Entries): Known["open"] {
  const open: Known["open"] = {};
  for (const { section, text } of messages) {
    const id = section === "Inbox" && /: (\[[^\]\n]{1,200}\])/.exec(text)?.[1];
    const due = section === "Tasks" && TASK.exec(text)?.[1];
    if (id) open[hashOf(id)] = [section, id];
    if (due) open[hashOf(due, text.replace(TASK, ""))] = [section, `a task due ${due}`];
  }
  for (const { section, title } of notes) if (section === "Working context") open[hashOf(title)] = [section, title];
  return open;
}

/** What a conversation knows once it has been given these entries, on top of what it knew. */
export function knownAfter(entries: Entries, before?: Known): Known {
  const notes = { ...before?.notes };
  for (const [key, { passages, isWhole }] of byKey(entries.notes)) {
    const lines = passages.map(lineKey);
    const old = notes[key];
    // A note that is now shown in part says nothing against the rest of it.
    notes[key] = old && !isWhole ? { ...old, lines: [...new Set([...old.lines, ...lines])] } : { lines, isWhole };
  }
  const current = new Set(entries.messages.flatMap(keysOf));
  const earlier = (before?.messages ?? []).filter((key) => !current.has(key)).slice(-MOST_MESSAGES);
  const today = entries.messages.find(({ section }) => section === "Status")?.text ?? "";
  return { day: DATE.exec(today)?.[0] ?? "", messages: [...earlier, ...current], notes, open: openEntries(entries) };
}

function newMessages(messages: Message[], known: Known, prompts: string[]): Message[] {
  const told = new Set(known.messages);
  const isOwnTurn = ({ group, text }: Message): boolean =>
    group?.startsWith("### Conversations") === true && prompts.includes(promptKey(text.replace(/^.*?: /, "")));
  return messages.filter((message) => {
    if (told.has(keysOf(message)[0]) || isOwnTurn(message.parent ?? message)) return false;
    if (message.section === "Status") return STATUS_NEWS.test(message.text);
    // Earlier is chosen anew each day. Only what came and went while the conversation was idle is news.
    return message.section !== "Earlier" || dayOf(message) >= known.day || isMarked(message);
  });
}

export const isMarked = ({ text }: { text: string }): boolean => text.includes("[SUPERSEDED by feedback ");

function changedNotes(notes: Note[], known: Known, nextBest: string[]): ChangedNote[] {
  const fillers = new Set(nextBest);
  return [...byKey(notes)].flatMap(([key, note]) => {
    const old = known.notes[key];
    const isOld = note.section === "Earlier" && (DATE.exec(note.title)?.[0] ?? "") < known.day;
    if (!old && (isOld || fillers.has(note.title))) return [];
    const [told, current] = [new Set(old?.lines), new Set(note.passages.map(lineKey))];
    // Where a note was cut differs from one payload to the next.
    const isCut = ({ text }: Passage): boolean => old !== undefined && !note.isWhole && /…$|^\[… middle/.test(text);
    const showsMore = old?.isWhole === false && fillers.has(note.title);
    const passages = note.passages.filter(
      (passage) => !told.has(lineKey(passage)) && !isCut(passage) && (!showsMore || isMarked(passage)),
    );
    const removed = old?.isWhole && note.isWhole ? [...told].filter((line) => !current.has(line)).length : 0;
    return passages.length + removed > 0 ? [{ note, isNew: !old, passages, removed }] : [];
  });
}

export function newsIn(entries: Entries, known: Known, { nextBest, prompts }: NotNews): News {
  const open = openEntries(entries);
  return {
    messages: newMessages(entries.messages, known, prompts),
    notes: changedNotes(entries.notes, known, nextBest),
    gone: Object.entries(known.open).flatMap(([key, entry]) => (key in open ? [] : [entry])),
  };
}
