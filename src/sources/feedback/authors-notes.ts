/** The notes that the authors of one feedback log see, searched once for all the wordings of that log. */

import path from "node:path";
import { isInside, realPath } from "../../base/files/paths.ts";
import type { Note } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy, remember } from "../../base/memo.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import type { Lines } from "../../base/text/lines.ts";
import { termsAbove } from "../../base/text/outline.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { placesOf, type Reading, readingsOf, type Wording } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import type { Agent } from "../../config/schema.ts";
import { appliedOn } from "../../payload/corrections/applied-line.ts";
import { type SeenNotes, seenNotes } from "../flags/notes.ts";

/** A line that has some wording, with the terms that say what it is about. */
export interface Line {
  note: Note;
  /** Those of its note's path and names, and of what it stands under. */
  around: string[];
  /** Its own: those before the wording, and all. */
  before: string[];
  own: string[];
  /** The review wrote it. */
  isApplied: boolean;
}

export const nameTermsOf = ({ place = "" }: Note): string[] => termsOf(path.parse(place).name);

export class AuthorsNotes {
  private readonly holders: Map<Wording, { note: Note }[]>;
  private readonly seen: () => SeenNotes;
  private readonly byFirstTerm: () => Map<string | undefined, Note[]>;
  /** Each folder that any agent reads notes from, with its real path. */
  private readonly roots: [string, string][];
  private readonly titles = new Map<Note, string[]>();
  private readonly parsed = new Map<Note, { lines: Lines; readings: Reading[] }>();
  private readonly found = new Map<string, Line[]>();
  private readonly places = new Map<Note, string[]>();

  /** Only these `wordings` can be asked for. */
  constructor(author: Agent, notes: Note[], wordings: Wording[], agents: Agent[]) {
    const sieve = createSieve(wordings);
    const held = notes.flatMap((note) => sieve(note.text, note.brief ?? "").map((wording) => ({ wording, note })));
    this.holders = groupBy(held, ({ wording }) => wording);
    this.seen = lazy(() => seenNotes(author, notes));
    this.byFirstTerm = lazy(() => groupBy(notes, (note) => nameTermsOf(note)[0]));
    const roots = agents.flatMap(({ workspace, docs, dailyNotes }) => [
      workspace,
      ...docs.map(({ root }) => root),
      ...dailyNotes.dirs,
    ]);
    this.roots = [...new Set(roots)].map((root) => [root, realPath(root)]);
  }

  /** The notes that have every word of a wording, in any order. */
  mayHold(wording: Wording): Note[] {
    return this.holders.get(wording)?.map(({ note }) => note) ?? [];
  }

  titleTermsOf(note: Note): string[] {
    return remember(this.titles, note, () => termsOf([note.title, ...(note.names ?? [])].join(" ")));
  }

  linesIn(note: Note, wording: Wording): Line[] {
    const { lines, readings } = remember(this.parsed, note, () => {
      const text = `${note.text}\n\n${note.brief ?? ""}`;
      return { lines: scanBlocks(text).lines, readings: readingsOf(text) };
    });
    const linesOf = (reading: Reading): Line[] =>
      placesOf(wording, reading).map(({ first, last, start }) => ({
        note,
        around: [...this.titleTermsOf(note), ...termsAbove(lines, first)],
        before: termsOf(reading.wording.slice(reading.lineStarts[first], start)),
        own: termsOf(reading.wording.slice(reading.lineStarts[first], reading.lineStarts[last + 1])),
        isApplied: appliedOn(lines.get(first)?.text ?? "") !== undefined,
      }));
    return remember(this.found, `${note.place}\n${wording}`, () => readings.flatMap(linesOf));
  }

  linesWith(wording: Wording): Line[] {
    return this.mayHold(wording).flatMap((note) => this.linesIn(note, wording));
  }

  /** The one note that an entry's `note` means. */
  meantBy(given: string): Note | undefined {
    const file = this.seen().fileMeant(given);
    return file === undefined ? undefined : this.seen().at(file);
  }

  /** The notes whose whole name is among these terms. */
  namedBy(terms: string[]): Note[] {
    const candidates = terms.flatMap((term) => this.byFirstTerm().get(term) ?? []);
    return candidates.filter((note) => nameTermsOf(note).every((term) => terms.includes(term)));
  }

  /** Agents can reach one note by different paths. */
  placesOf(note: Note): string[] {
    return remember(this.places, note, () => {
      const { place = "" } = note;
      const real = realPath(place);
      const around = this.roots.filter(([, realRoot]) => isInside(realRoot, real));
      return [place, ...around.map(([root, realRoot]) => `${root}/${path.relative(realRoot, real)}`)];
    });
  }
}
