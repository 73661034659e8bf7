/** How parsed notes are stored: rows of facts, and their texts one after another. */

import { type FileTimes, stampOf } from "../../base/files/read.ts";
import { type Bytes, type PackedText, pack } from "../../base/text/packed.ts";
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
  /** Where it really lies, when a symbolic link led to it. */
  target?: string;
}

export function cachedNote(
  { path, target }: Pick<CachedNote, "path" | "target">,
  stats: FileTimes,
  { text, ...facts }: Note,
): CachedNote {
  return {
    path,
    stamp: Date.now() - stats.ctimeMs > SETTLED_MS ? stampOf(stats) : 0,
    modified: stats.mtimeMs > stats.ctimeMs + FAR_AHEAD_MS ? 0 : stats.mtimeMs,
    text: pack(text),
    // Copied through JSON, because a slice of the file's text would keep all of that text in memory.
    note: JSON.parse(JSON.stringify(facts)),
    target,
  };
}

/** A note's text is the next `size` bytes of the body. */
export type Row = [
  path: string,
  stamp: number,
  modified: number,
  note: NoteFacts,
  size: number,
  length: number,
  digest: string,
  target?: string,
];

export function toRow({ path, stamp, modified, note, text, target }: CachedNote): Row {
  const row: Row = [path, stamp, modified, note, text.size, text.length, text.digest];
  if (target) row.push(target);
  return row;
}

export function fromRows(rows: Row[], body: Bytes): CachedNote[] {
  let end = 0;
  return rows.map((row) => {
    // By index, which on thousands of rows is several times faster than destructuring.
    const text = { within: body, start: end, size: row[4], length: row[5], digest: row[6] };
    end += text.size;
    return { path: row[0], stamp: row[1], modified: row[2], text, note: row[3], target: row[7] };
  });
}
