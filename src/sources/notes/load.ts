/** Reads and strips a batch of notes, in either thread. */

import fs from "node:fs";
import { type Batch, tryEach } from "../../base/batch.ts";
import type { FileTimes } from "../../base/files/read.ts";
import { readNoteText } from "./read.ts";
import { stripNote } from "./strip.ts";

export interface Wanted {
  file: string;
  isObsidian: boolean;
}

export interface Loaded {
  stats: FileTimes;
  stripped: ReturnType<typeof stripNote>;
}

/** Hundreds of files are held at once, so a larger one is left to the run. */
const MOST_BYTES = 128 * 1024;

/** A file that cannot be read is left to the run, which knows what to do about it. */
export function load(files: Wanted[]): Batch<Loaded> {
  const measured = tryEach(files, (wanted) => ({ wanted, stats: fs.statSync(wanted.file) }));
  const read = tryEach(measured, ({ wanted, stats }) =>
    stats.size > MOST_BYTES ? undefined : { wanted, stats, decoded: readNoteText(wanted.file, stats) },
  );
  return tryEach(read, ({ wanted, stats: { size, ino, ctimeMs, mtimeMs }, decoded }) => ({
    stats: { size, ino, ctimeMs, mtimeMs },
    stripped: stripNote(decoded, wanted.isObsidian),
  }));
}
