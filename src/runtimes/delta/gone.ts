/** What a conversation has, and no source holds any more. */

import { MEDIA } from "../../base/item.ts";
import type { LinePart, Manifest, NotePart } from "../../payload/manifest.ts";
import { isNotePart, type Part } from "../../payload/manifest.ts";
import { hashOf } from "./keys.ts";
import type { KnownLines } from "./lines.ts";

/** Something whose going is news. It has a name, and no text. */
export interface Named {
  kind: (LinePart | NotePart)["kind"];
  section: Part["section"];
  name: string;
  slot?: LinePart["slot"];
}

/** By the hash of each id. */
export function namedAmong(parts: (LinePart | NotePart)[]): Record<string, Named> {
  return Object.fromEntries(
    parts.flatMap((part) => {
      const name = isNotePart(part) ? part.isLasting && part.title : part.name;
      const slot = isNotePart(part) ? undefined : part.slot;
      return name ? [[hashOf(part.id), { kind: part.kind, section: part.section, name, slot }]] : [];
    }),
  );
}

/** Those that are in the payload no more, and were not just left out for want of room. `existing` has the ids of all that are. */
export function goneFrom(named: Record<string, Named>, existing: string[]): Record<string, Named> {
  const keys = new Set(existing.map((id) => hashOf(id)));
  return Object.fromEntries(Object.entries(named).filter(([key]) => !keys.has(key)));
}

/** The deleted messages that the conversation was told of. */
export function deletedAmong(said: KnownLines, { deleted }: Manifest): Record<string, Named> {
  const told = deleted.filter(({ id }) => hashOf(id) in said);
  return Object.fromEntries(
    told.map(({ id, name, section = MEDIA.chat }) => [hashOf(id), { kind: "message", section, name }]),
  );
}

/** An event whose day has passed was not cancelled. */
export const isOver = ({ slot }: Named, { dayStart }: Manifest): boolean => slot !== undefined && slot.end <= dayStart;
