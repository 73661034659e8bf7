/** How parsed notes are stored: rows of facts, then a body with all their texts and all their line keys. */

import { type FileTimes, stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { bytesOfNumbers, readNumbers } from "../../base/numbers.ts";
import { type Bytes, type PackedText, pack, utf8Of } from "../../base/text/packed.ts";
import { compareText } from "../../base/text/strings.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Note, NoteFacts } from "./parse.ts";

/** A file this fresh could change again within the same tick of a coarse clock, unseen. */
const SETTLED_MS = 2000;
/** A file time this far ahead is a wrong clock's. It would make every real edit look old. */
const FAR_AHEAD_MS = 90 * DAY;

export interface CachedNote {
  path: string;
  /** The file's stamp, or 0 when it must be read again anyway. */
  stamp: number;
  modified: number;
  note: NoteFacts;
  text: PackedText;
  lineKeys?: Int32Array;
  /** Where it really lies, when a symbolic link led to it. */
  target?: string;
}

export function cachedNote(
  { path, target }: Pick<CachedNote, "path" | "target">,
  stats: FileTimes,
  note: Note,
): CachedNote {
  return {
    path,
    stamp: Date.now() - stats.ctimeMs > SETTLED_MS ? stampOf(stats) : 0,
    modified: stats.mtimeMs > stats.ctimeMs + FAR_AHEAD_MS ? 0 : stats.mtimeMs,
    text: pack(note.text),
    lineKeys: new Int32Array(note.lineKeys ?? []),
    // Copied through JSON, because a slice of the file's text would keep all of that text in memory.
    note: JSON.parse(JSON.stringify({ ...note, text: undefined, lineKeys: undefined })),
    target,
  };
}

/** A note's text is the next `size` bytes of the body. */
type Row = [
  path: string,
  stamp: number,
  modified: number,
  note: NoteFacts,
  size: number,
  length: number,
  digest: string,
  target?: string,
];

export interface Shard {
  stamp: string;
  rows: Row[];
  /** How many line keys each row has. What older code stored has none. */
  keyCounts?: number[];
  /** `digestOfNotes` for these rows. What older code stored has none. */
  digest?: string;
}

/** It changes with all that is known of the notes, and not with their stamps or their order. */
export function digestOfNotes(notes: CachedNote[]): string {
  const byPath = notes.toSorted((a, b) => compareText(a.path, b.path));
  return digest(JSON.stringify(byPath.map(({ path, modified, note, text }) => [path, modified, note, text.digest])));
}

function toRow({ path, stamp, modified, note, text, target }: CachedNote): Row {
  const row: Row = [path, stamp, modified, note, text.size, text.length, text.digest];
  if (target) row.push(target);
  return row;
}

export const toShard = (
  notes: CachedNote[],
  head: Pick<Shard, "stamp" | "digest">,
): { data: Shard; body: Buffer[] } => ({
  data: { ...head, rows: notes.map(toRow), keyCounts: notes.map(({ lineKeys }) => lineKeys?.length ?? 0) },
  body: [...notes.map(({ text }) => utf8Of(text)), bytesOfNumbers(notes.map(({ lineKeys }) => lineKeys ?? []))],
});

export function fromShard({ rows, keyCounts = [] }: Shard, body: Bytes): CachedNote[] {
  const textBytes = rows.reduce((sum, row) => sum + row[4], 0);
  const keys = readNumbers(body, textBytes, keyCounts);
  let end = 0;
  return rows.map((row, at) => {
    // By index, which on thousands of rows is several times faster than destructuring.
    const text = { within: body, start: end, size: row[4], length: row[5], digest: row[6] };
    end += text.size;
    return { path: row[0], stamp: row[1], modified: row[2], text, lineKeys: keys[at], note: row[3], target: row[7] };
  });
}
