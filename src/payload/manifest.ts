/** What each stretch of a payload is. It is published with the stats, so that nothing has to read our own wording back. */

import type { Audience } from "../base/audience.ts";
import type { CalendarEvent, LineItem, Message, Section } from "../base/item.ts";

/** In bytes of the payload, without its end. */
export type Range = [start: number, end: number];

interface BasePart {
  section: Section | "Status";
  range: Range;
  /** The places in the manifest of the headings that it stands under, its section's first. */
  under: number[];
  /** Absent when it may appear nowhere that other people read. A heading goes with what stands under it. */
  audience?: Omit<Audience, "agents">;
  /** Its text in such a place, if that differs. */
  discreet?: string;
}

interface ItemPart extends BasePart {
  id: string;
  /** Where its own words start: after a note's heading, or a line's time and author. */
  wordsStart: number;
  time?: number;
  /** The title of the note, and the id of the message, whose words it holds. */
  fromNote?: string;
  fromMessage?: string;
  /** The id of the earlier message that a fact quotes beside its own. */
  fromContext?: string;
}

export interface NotePart extends ItemPart {
  kind: "note";
  title: string;
  form: "whole" | "part" | "brief";
  /** It stands for a file that stays in the payload for as long as there is room, unlike a daily note. */
  isLasting?: true;
  /** It is what a connector last gave. */
  isSnapshot?: true;
  /** It is only there because there was room. */
  isFiller?: true;
  /** It is a passage that the note before it embeds. */
  isEmbedded?: true;
}

export interface LinePart extends ItemPart {
  kind: LineItem["kind"] | "status";
  medium?: Message["medium"];
  group?: string;
  parent?: string;
  isCorrection?: true;
  /** It is only a part of its message. */
  isExcerpt?: true;
  /** Tells a change of it, where its words would mislead: a reaction to its message does not make a suggestion new. */
  gist?: string;
  /** What to call it once it is gone, if that is news. */
  name?: string;
  slot?: CalendarEvent["slot"];
}

/** A heading, or a line that counts the messages which are not shown. */
export interface OtherPart extends BasePart {
  kind: "heading" | "count";
}

export type Part = NotePart | LinePart | OtherPart;

export interface Manifest {
  /** The local midnight before the compile. */
  dayStart: number;
  /** In the payload's order. The title, the maps and Status's counts and commands are in no part. */
  parts: Part[];
  /** Messages that were lately deleted at their source, each with words to name it by. With no section, they are Slack's. */
  deleted: { id: string; name: string; section?: Section }[];
}

export const isNotePart = (part: Part): part is NotePart => part.kind === "note";
export const isLinePart = (part: Part): part is LinePart => part.kind !== "note" && "id" in part;
