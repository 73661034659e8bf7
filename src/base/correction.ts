/** A correction is a logged entry that outdates some wording. It leaves a mark. */

import type { Audience } from "./audience.ts";
import type { Wording } from "./text/wording.ts";

/** The newest feedback entry about a fact. */
interface Newest {
  id: string;
  summary: string;
  audience: Audience;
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
