/** What sources hand to the payload. An item's `kind` says what it is, and its `section` only where it goes. */

import type { Audience } from "./audience.ts";
import type { Correction, Mark } from "./correction.ts";
import type { Ending, OutdatedLine, Passage } from "./fact.ts";
import { lastPart } from "./text/strings.ts";
import type { Verdict } from "./verdict.ts";

/** The payload's sections that hold items, in the order in which they appear. */
export const SECTIONS = [
  "Reference",
  "Long-term memory",
  "Facts",
  "Earlier",
  "Daily notes",
  "Feedback",
  "Working context",
  "Calendar",
  "Tasks",
  "Notes in play",
  "Conversations",
  "Slack",
  "Inbox",
  "Possibly outdated",
] as const;

export type Section = (typeof SECTIONS)[number];

export const isStable = (section: Section): boolean => section === "Reference" || section === "Long-term memory";

/** `external` text was written by others. It is labelled so, and cleaned more strictly. */
export type Trust = "own" | "external";

interface BaseItem {
  /** The same from run to run, and unique within the agent. Nothing may be read from it. */
  id: string;
  section: Section;
  text: string;
  trust: Trust;
  audience: Audience;
  /** Milliseconds since the epoch. */
  time?: number;
  /** Stands in for `text` when that does not fit. */
  brief?: string;
  /** Goes in before all that is not pinned. */
  pinned?: boolean;
  /** Higher stays longer. */
  priority?: number;
  /** For a note or an entry in Earlier: how much it is worth keeping. Only the order counts. A message has a verdict. */
  worth?: number;
  /** The marks that its out-of-date words get. */
  marks?: Mark[];
}

/** A document. It stands under a heading of its own. */
export interface Note extends BaseItem {
  kind: "note";
  /** For a file, its path. */
  title: string;
  /** A file's absolute path. */
  place?: string;
  /** Names by which other text can refer to it. */
  names?: string[];
  /** The properties that a payload does not show, as one line. */
  moreProperties?: string;
  /** Why it is named or counted, and never shown. */
  listedOnly?: ListedOnly;
  signals?: Signals;
  tasks?: NoteTask[];
  /** How many open tasks it has besides, when it has too many to keep. */
  moreTasks?: number;
  /** For a note that is named by its day. */
  dated?: Dated;
  /** Passages of other notes to show with it. */
  embeds?: Note[];
  /** On such a passage: its note, which makes it redundant when that is in whole. */
  takenFrom?: NoteReference;
  /** Who has flagged it as stale, and why. */
  flagged?: string;
  /** The lines that it has in common with many other notes. */
  repeated?: RepeatedLine[];
  /** It is what a connector last gave. */
  isSnapshot?: true;
  /** Why it is in Notes in play. */
  inPlayAs?: "named" | "edited" | "next best";
  /** There, its text is what a cut in the stable tier left out. */
  isContinued?: boolean;
}

/** It is written as a line, after its time and author. */
interface BaseLine extends BaseItem {
  author?: string;
  /** The heading that it stands under, such as its channel. Groups share the budget fairly. */
  group?: string;
}

/** The section that each medium's messages have inside their window. Mail that waits is `inbox`, and the rest has no window. */
export const MEDIA = { chat: "Slack", conversation: "Conversations", inbox: "Inbox", mail: "Earlier" } as const;

export interface Message extends BaseLine {
  kind: "message";
  medium: keyof typeof MEDIA;
  /** What its source knows it by. Unlike the id, it outlasts a channel's name. */
  key: string;
  /** Its channel, or the runtime of its conversation. */
  where: string;
  /** Its own words: `text` without previews, reactions and the like. */
  said: string;
  /** The agent's own user wrote it. Its `trust` is still external when it quotes others. */
  isOwners?: boolean;
  /** Its channel has the owner's messages too, so it bears the label that the heading would. */
  isLabelled?: boolean;
  /** Its channel's claim on the room, against 1 for any other. */
  weight?: number;
  /** The message that it answers. */
  parent?: { id: string; key: string; time: number };
  /** It is inside its window, but waits until the newest messages and the active threads are in. */
  waits?: boolean;
  /** The bytes to count for it when the budget is split between the tiers. A busy channel uses this to ask for a steady amount. */
  claim?: number;
  /** What its source knows of it besides. Only a message that has this gets a verdict. */
  signs?: { withoutPreviews: string; isBot?: boolean; isEcho?: boolean; isPinned?: boolean; reactions?: number };
  verdict?: Verdict;
  /** Its text has lost a paste or a preview. */
  isTrimmed?: boolean;
}

export type JudgedMessage = Message & { verdict: Verdict };

export interface Task extends BaseLine {
  kind: "task";
  takenFrom?: NoteReference;
  due?: string;
  /** That day is one for which it is scheduled, and no deadline. */
  isPlanned?: boolean;
  /** Equal for the same task in identical notes. */
  copyKey?: string;
}

/** Someone else who is invited to an event. */
export interface Guest {
  name?: string;
  address?: string;
  /** Their address has the same domain as the user's. */
  isColleague?: true;
  hasDeclined?: true;
}

export interface CalendarEvent extends BaseLine {
  kind: "event";
  /** The id that its line shows. */
  key: string;
  /** Its start, or today's if it began earlier. */
  time: number;
  /** What starts its line, under the heading of its day. */
  hours: string;
  /** All of its time in words, which change only when it is moved; and its end. */
  slot: { when: string; end: number };
  title: string;
  guests: Guest[];
  /** It is today or tomorrow. */
  isNear: boolean;
  createdAt?: number;
}

export interface FeedbackEntry extends BaseLine {
  kind: "feedback";
  /** Its id in its log. */
  key: string;
  isCorrection: boolean;
  /** As far as the agent may see it. */
  detail?: string;
  /** On the newest entry about a fact. */
  corrects?: Correction;
  /** On an older entry: the corrections that outdate it. */
  outdatedBy?: Correction[];
  /** It is past its window, and stays only while other text needs it. */
  lapsed?: boolean;
}

/** Someone's words that are worth keeping. Its `text` is `said` with all that a reader needs beside it. */
export interface Fact extends BaseLine {
  kind: "fact";
  /** The id that a person knows it by. */
  key: string;
  /** Its subject. */
  group: string;
  /** The whole sentences that hold it. */
  said: string;
  /** The words of them that the model pointed at. */
  passage: Passage;
  /** Absent for a fact that an agent logged. */
  message?: Message;
  /** The earlier words without which it makes no sense. */
  context?: { message: Message; said: string };
  /** Its last day. */
  until?: string;
  outdates: OutdatedLine[];
  /** The earlier words that it changes or takes back. */
  ends: Passage[];
  ending?: Ending;
  /** As for a message. */
  isOwners?: boolean;
  isLabelled?: boolean;
}

/** A suggestion, as the payload words it. */
export interface SuggestionLine extends BaseLine {
  kind: "suggestion";
  takenFrom?: NoteReference;
  /** The later message that it quotes. */
  quotes?: { id: string; said: string };
  /** The fact that it shows, if it rests on one. */
  fact?: Fact;
}

export type LineItem = Message | Task | CalendarEvent | FeedbackEntry | Fact | SuggestionLine;
export type Item = Note | LineItem;

export const isNote = (item: Item): item is Note => item.kind === "note";
export const isLine = (item: Item): item is LineItem => item.kind !== "note";
export const isMessage = (item: Item): item is Message => item.kind === "message";
export const isJudged = (item: Item): item is JudgedMessage => isMessage(item) && item.verdict !== undefined;
export const isEvent = (item: Item): item is CalendarEvent => item.kind === "event";
export const isFeedback = (item: Item): item is FeedbackEntry => item.kind === "feedback";
export const isFact = (item: Item): item is Fact => item.kind === "fact";

/** Anyone can send it, so it may not call a note's line into question, and no model reads it. */
export const isFromAnyone = (item: Item): boolean =>
  isEvent(item) || (isMessage(item) && (item.medium === "inbox" || item.medium === "mail"));
/** Its replies are by people. In a conversation, a reply is the agent's answer. */
export const hasThreads = ({ medium }: Message): boolean => medium === "chat" || medium === "mail";

export const groupOf = (item: Item): string | undefined => (isLine(item) ? item.group : undefined);
export const parentOf = (item: Item): Message["parent"] => (isMessage(item) ? item.parent : undefined);
/** The id of the message that its thread starts with, or else its own. */
export const threadOf = (item: Item): string => parentOf(item)?.id ?? item.id;

/** Whether the agent is given its text, by us or by its runtime. */
export const isGiven = (item: Item): boolean => !isNote(item) || !item.listedOnly || item.listedOnly === "runtime";

/** Only there does the review write. A connector's result stands in the same section. */
export const isOwnContext = ({ section, trust }: Item): boolean => section === "Working context" && trust === "own";

/** Pins, and the agent's MEMORY.md, go in before the notes that are ranked. */
export const comesFirst = ({ pinned, section, signals }: Note): boolean =>
  pinned === true || (section === "Long-term memory" && (signals === undefined || signals.isCore === true));

export const nameOf = ({ title }: Pick<Note, "title">): string => lastPart(title).replace(/\.\w+$/, "");

export type NoteReference = Pick<Note, "id" | "title" | "place">;
export const referenceTo = ({ id, title, place }: NoteReference): NoteReference => ({ id, title, place });

/**
 * A daily note before its window or after it, a file that we do not read, the review's proposals, a file that the runtime
 * injects, an earlier copy of another note, or one of OpenClaw's dreaming reports.
 */
export type ListedOnly = "window" | "ahead" | "document" | "proposals" | "runtime" | "backup" | "dreaming";

/** A note's place among others that differ from it only by their days. */
export interface Dated {
  day: string;
  series: string;
  /** Its name says nothing but its day, so it may be about anything. */
  isJournal: boolean;
  /** What its name, or else its folder, says that it is about. */
  about: string;
}

/** When a note was changed, and how many notes were changed with it. */
export type NoteEdit = [time: number, notes: number];

/** What ranks a note. */
export interface Signals {
  /** It is a MEMORY.md. */
  isCore?: boolean;
  edits: NoteEdit[];
  /** The `linkKey` of each note that it links to. */
  links?: string[];
  /** See `lineKeysOf`. */
  lineKeys?: number[];
  /** It is one of a series by date, or it has a template's blanks. Work seldom comes back to either. */
  kind?: "dated" | "template";
  /** How much the agent has lately read or recalled it. */
  uses?: number;
}

/** Each as `2026-03-12`, perhaps with a time after it. */
export interface TaskDates {
  due?: string;
  scheduled?: string;
  start?: string;
}

export const mainDateOf = ({ due, scheduled, start }: TaskDates): string | undefined => due ?? scheduled ?? start;

/** A task as it stands in a note. */
export interface NoteTask extends TaskDates {
  text: string;
  /** The nearest heading above it, unless that is the note's title. */
  heading?: string;
  /** It may have been carried over from a note where it still stands open. `dropped` is cancelled, or moved away. */
  closed?: "done" | "dropped";
  hasUnclearDate?: true;
  /** Equal for tasks with the same words, unless they are rounds of a recurring one. A note that is itself a task has none. */
  key?: string;
  /** The words of its headings, labels, parents and further lines that say what it is about. "To do" has none. */
  subject?: string[];
}

export interface RepeatedLine {
  /** The line without its addresses. */
  shape: string;
  /** The line as the first note has it, and that note's title and audience. */
  text: string;
  first: string;
  audience: Audience;
  notes: number;
  /** For a line that is said once: the number that stands for it. */
  number?: number;
}
