import type { Wording } from "./text/wording.ts";

/** The payload's sections that hold items, in the order in which they appear. */
export const SECTIONS = [
  "Reference",
  "Long-term memory",
  "Earlier",
  "Daily notes",
  "Feedback",
  "Working context",
  "Tasks",
  "Notes in play",
  "Conversations",
  "Slack",
  "Inbox",
  "Possibly outdated",
] as const;

export type Section = (typeof SECTIONS)[number];

export const isStable = (section: Section): boolean => section === "Reference" || section === "Long-term memory";

/** Messages and tasks are written as lines; all else as documents under a heading of their own. */
export const holdsMessages = (section: Section): boolean =>
  !isStable(section) && section !== "Daily notes" && section !== "Working context" && section !== "Notes in play";

/** The section that an item has, or had before it became old. */
export const originOf = ({ origin, section }: Item): Section => origin ?? section;

export const isMessage = (item: Item): boolean => holdsMessages(originOf(item));

/** One thing that an agent should know. */
export interface SourceItem {
  /** The same from run to run, and unique within the agent. */
  id: string;
  /** Earlier is filled from the other sections. */
  section: Exclude<Section, "Earlier">;
  text: string;
  /** `external` text was written by others. It is labelled so, and cleaned more strictly. */
  trust: "own" | "external";
  /** A channel or a folder. Groups share the budget fairly. */
  group?: string;
  /** A document's heading, or a message's author. */
  title?: string;
  time?: number | string | Date;
  /** Higher stays longer. The default is 0; a message below 0 is the first to go. */
  priority?: number;
  /** Stands in for `text` when that does not fit. The default is its opening. */
  brief?: string;
  /** Goes in before all that is not pinned. */
  pinned?: boolean;
}

/** An item as the pipeline sees it. */
export interface Item extends Omit<SourceItem, "section"> {
  section: Section;
  /** Milliseconds since the epoch. */
  time?: number;
  /** The bytes to count for it when the budget is split between the tiers. A busy channel uses this to ask for a steady amount. */
  claim?: number;
  /** It is inside its window, but waits until the newest messages and the active threads are in. */
  waits?: boolean;
  /** In Earlier: the section that it had inside its window. */
  origin?: Section;
  /** For Earlier: how much it is worth keeping. Only the order counts. */
  worth?: number;
  /** Whether a message gives something a new value, when its source knows. */
  changes?: boolean;
  /** The properties of a note that a payload does not show, as one line. */
  moreProperties?: string;
  /** A note's absolute path. */
  place?: string;
  /** On a task, an embedded passage or a suggestion: the `place` of the note that its words are from. */
  takenFrom?: string;
  /** Why it is named or counted, and never shown. */
  listedOnly?: ListedOnly;
  /** Why a note is in Notes in play. */
  inPlayAs?: "named" | "edited" | "next best";
  /** What ranks a note. */
  signals?: Signals;
  /** How much the agent has lately read or recalled a note. */
  uses?: number;
  /** A note's tasks that have a due date. */
  tasks?: Task[];
  /** The lines that it has in common with many other notes. */
  repeated?: RepeatedLine[];
  /** The file to mend when this item is wrong. */
  file?: string;
  /** The message that this one answers. */
  parent?: { id: string; time: number };
  /** Names by which other text can refer to this item. */
  names?: string[];
  /** Passages of other items to show with this one. */
  embeds?: Item[];
  /** On such a passage: the item that it comes from, which makes it redundant when that is in whole. */
  excerptOf?: string;
  /** On the newest feedback entry about a fact. */
  corrects?: Correction;
  /** On an older entry: the corrections that outdate it, each with this entry's id. */
  outdatedBy?: { by: Correction; id: string }[];
  /** It is past its window, and stays only while other text needs it. */
  lapsed?: boolean;
  /** Who has flagged the note as stale, and why. */
  flagged?: string;
  /** The marks that its out-of-date lines get. */
  supersededBy?: Mark[];
}

/**
 * A daily note outside its window, a file that we do not read, the review's proposals, or a file that the runtime injects.
 * An `update` is a message that a cap or its length keeps out, and is there only because it changes a value.
 */
export type ListedOnly = "window" | "document" | "proposals" | "runtime" | "update";

/** When a note was changed, and how many notes were changed with it. */
export type NoteEdit = [time: number, notes: number];

/** Pins, and the agent's MEMORY.md, go in before the notes that are ranked. */
export const comesFirst = ({ pinned, section, signals }: Item): boolean =>
  pinned === true || (section === "Long-term memory" && (signals === undefined || signals.isCore === true));

export interface Signals {
  /** It is a MEMORY.md. */
  isCore?: boolean;
  edits: NoteEdit[];
  /** What it links to, one `linkKey` a line. */
  links?: string;
  /** See `lineKeysOf`. */
  lineKeys?: number[];
  /** It is one of a series by date, or it has a template's blanks. Work seldom comes back to either. */
  kind?: "dated" | "template";
}

export interface Task {
  /** As `2026-03-12`. */
  due: string;
  text: string;
  /** The nearest heading above it, unless that is the note's title. */
  heading?: string;
  /** Done or cancelled. It may have been carried over from a daily note where it still stands open. */
  closed?: true;
}

export interface RepeatedLine {
  /** The line without its addresses. */
  shape: string;
  /** The line as the first note has it, and that note's title. */
  text: string;
  first: string;
  notes: number;
  /** For a line that is said once: the number that stands for it. */
  number?: number;
}

/** The newest feedback entry about a fact. */
interface Newest {
  id: string;
  summary: string;
  /** Its local date. */
  day: string | undefined;
  /** The part of its summary that gives the new value. A line that holds this is up to date. */
  statement: Wording;
}

/** Old wording, and the lines that it is about. */
export interface OldWording {
  wording: Wording;
  /** When the same words are said of several things: sets of terms, one of which a line or what stands above it must have. */
  subjects?: string[][];
}

/** Old wording, with where it may be marked. */
export interface Target extends OldWording {
  /** The `place` of each note that has it, and that the entry's author sees and means. */
  notes: string[];
  /** The entry corrects one note, and no message. */
  isForOneNote: boolean;
}

/** The history of one fact, as far as it bears on other text. */
export interface Correction extends Newest {
  /** Every wording that is out of date. */
  targets: Target[];
  /** The wordings that may be true again. They are not marked, and become suggestions. */
  doubted: Target[];
  /** The entries that it outdates, oldest first. `saysMore` when one also states something that still holds. */
  outdates: { id: string; summary: Wording; saysMore: boolean }[];
}

/** What one correction marks in one item. */
export interface Mark extends Newest {
  wordings: OldWording[];
  /** The ids of outdated entries. The lines that cite them are marked, whatever their words. */
  cited: string[];
}

/** Something was wrong with one file or line; the rest of the source is sound. */
export interface Warning {
  source: string;
  path?: string;
  message: string;
}

/** A source that could not be read. `since` is when it last could be, if ever. */
export interface Stale {
  source: string;
  since: string | null;
  message: string;
}

/** Something that a source holds and leaves out, with the reason. */
export interface Skipped {
  id: string;
  reason: string;
  section: Section;
  group?: string;
}

/** A source that holds nothing inside its window, with the time of the newest thing before it. */
export interface Quiet {
  name: string;
  newest: number;
}

/** A model's claim that a message outdates a line of a note. Code has found each quotation in its source. */
export interface Finding {
  id: string;
  /** The id of the note, the sentence in it, and the words of that which the model quoted. */
  note: string;
  sentence: string;
  old: string;
  /** The other notes that had the same sentence. Should the note be gone, none of them is the note under a new name. */
  twins: string[];
  /** The timestamps of the message and of its thread, and the words of it which the model quoted. */
  ts: string;
  threadTs: string;
  quote: string;
  /** The new fact in the model's words, or empty when they hold a number or an address that their sources lack. It reaches no payload unless a person accepts it. */
  summary: string;
}

export interface Collected {
  review?: {
    /** The findings whose message still says what was quoted, and the others. */
    findings: (Finding & { message: Item })[];
    orphaned: Finding[];
    /** The ids of the pairs that a person has accepted or rejected. */
    decided: string[];
  };
  quiet?: Quiet[];
  /** Sentences for Status, on what a sound source does not show. */
  notices?: string[];
  /** The notes that flags keep out. */
  retired?: { title: string; why: string }[];
  items: Item[];
  warnings: Warning[];
  stale: Stale[];
  skipped: Skipped[];
}

export function merge(parts: Partial<Collected>[]): Collected {
  return {
    items: parts.flatMap((part) => part.items ?? []),
    warnings: parts.flatMap((part) => part.warnings ?? []),
    stale: parts.flatMap((part) => part.stale ?? []),
    skipped: parts.flatMap((part) => part.skipped ?? []),
    quiet: parts.flatMap((part) => part.quiet ?? []),
    notices: parts.flatMap((part) => part.notices ?? []),
  };
}

/** What an item is called in a payload. For a note, that is its path. */
export const titleOf = ({ title, id }: Item): string => title ?? id;

/** The timestamp that a message's id ends in. Unlike the id, it outlasts a channel's name. */
export const tsOf = (id: string): string => id.slice(id.lastIndexOf(":") + 1);
