/** All that a source hands over: its items, and what it has to say about them. */

import type { Item, Message, Section } from "./item.ts";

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
}

/** A source that holds nothing inside its window, with the time of the newest thing before it. */
export interface Quiet {
  name: string;
  newest: number;
}

/** A model's claim that a message outdates a line of a note. Code has found each quotation in its source. */
export interface ModelSuggestion {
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
    /** The suggestions whose message still says what was quoted, and the others. */
    suggestions: (ModelSuggestion & { message: Message })[];
    orphaned: ModelSuggestion[];
    /** The ids of the suggestions that a person has accepted or rejected. */
    decided: string[];
  };
  quiet?: Quiet[];
  /** Sentences for Status, on what a sound source does not show. */
  notices?: string[];
  /** The messages that were lately deleted at their source, each with words to name it by. */
  deleted?: { id: string; name: string }[];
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
    deleted: parts.flatMap((part) => part.deleted ?? []),
    notices: parts.flatMap((part) => part.notices ?? []),
  };
}
