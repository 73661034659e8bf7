/** What a payload holds that a conversation has not been told. */

import { partition } from "../../base/maps.ts";
import { isLinePart, isNotePart } from "../../payload/manifest.ts";
import type { Published } from "../published.ts";
import type { Named } from "./gone.ts";
import { deletedAmong, goneFrom, isOver, namedAmong } from "./gone.ts";
import { hashOf } from "./keys.ts";
import type { KnownLines, NewLine } from "./lines.ts";
import { hashesOf, newLines, saidAfter, showsState } from "./lines.ts";
import type { ChangedNote, KnownNotes } from "./notes.ts";
import { changedNotes, notesAfter, notesIn } from "./notes.ts";

/** What a conversation has been told. It holds hashes and names, and none of the text. */
export interface Known {
  /** That of the last payload that it heard of. */
  dayStart: number;
  said: KnownLines;
  /** The lines of that payload which show a state. */
  standing: KnownLines;
  notes: KnownNotes;
  named: Record<string, Named>;
}

export interface News {
  lines: NewLine[];
  notes: ChangedNote[];
  gone: Named[];
}

export interface NotNews {
  /** The ids of what found no room in the payload. */
  omitted: string[];
  /** The keys of the conversation's own prompts. */
  prompts: string[];
}

const NOTHING: Known = { dayStart: 0, said: {}, standing: {}, notes: {}, named: {} };

/** The news in a payload, and what the conversation knows once it has heard them. */
export function compare(
  payload: Published,
  before: Known,
  { omitted, prompts }: NotNews,
): { news: News; known: Known } {
  const { manifest } = payload;
  const { parts } = manifest;
  // A deleted message keeps a place in the payload while its replies stand.
  const deleted = new Set(manifest.deleted.map(({ id }) => id));
  const lines = parts.filter(isLinePart).filter(({ id }) => !deleted.has(id));
  const notes = notesIn(parts.filter(isNotePart), payload);
  const [state, said] = partition(lines, showsState);
  const items = [...lines, ...notes.map(({ part }) => part)];
  const gone = {
    ...goneFrom(before.named, [...items.map(({ id }) => id), ...omitted]),
    ...deletedAmong(before.said, manifest),
  };
  const fresh = newLines(lines, payload, { ...before.said, ...before.standing }, prompts, before.dayStart);
  const stillNamed = Object.entries(before.named).filter(([key]) => !(key in gone));
  return {
    news: {
      lines: fresh.map((line) => ({ ...line, wasAt: before.named[hashOf(line.part.id)]?.slot?.when })),
      notes: changedNotes(notes, before.notes, before.dayStart),
      gone: Object.values(gone).filter((named) => !isOver(named, manifest)),
    },
    known: {
      dayStart: manifest.dayStart,
      said: saidAfter(before.said, hashesOf(said, payload), Object.keys(deletedAmong(before.said, manifest))),
      standing: hashesOf(state, payload),
      notes: notesAfter(notes, before.notes, Object.keys(gone)),
      named: { ...Object.fromEntries(stillNamed), ...namedAmong(items) },
    },
  };
}

/** What a conversation knows that has been given this payload and nothing else. */
export const knownFrom = (payload: Published): Known => compare(payload, NOTHING, { omitted: [], prompts: [] }).known;
