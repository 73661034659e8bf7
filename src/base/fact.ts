/** The parts of a fact. */

import type { Trust } from "./item.ts";
import { overlaps, type Span } from "./text/span.ts";

/** Some words of a message or a feedback entry, by its `key`. It holds no text, so it can outlast them. */
export interface Passage {
  key: string;
  span: Span;
}

export const isAmong = (passage: Passage, others: Passage[]): boolean =>
  others.some(({ key, span }) => key === passage.key && overlaps(span, passage.span));

/** A line that a fact seems to make untrue, as its note has it now. */
export interface OutdatedLine {
  /** The note's id. */
  note: string;
  line: string;
  old: Span;
  /** A model's draft of the new wording, or empty. It reaches no payload unless a person accepts it. */
  summary: string;
}

/** Why a fact no longer stands. */
export type Ending =
  | { cause: "later words"; author: string; time: number | undefined; said: string; trust: Trust }
  | { cause: "expiry" | "unseen words" };
