/** The other end of `helper.ts`. */

import fs from "node:fs";
import { type Batch, tryEach } from "../../base/batch.ts";
import type { FileTimes } from "../../base/files/read.ts";
import { type PackedText, utf8Of } from "../../base/text/packed.ts";
import { createTermCounter } from "../../base/text/term-counts.ts";
import { asBuffer, serve } from "../../base/thread.ts";
import { readNoteText } from "./read.ts";
import { stripNote } from "./strip.ts";

interface Wanted {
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
function load(files: Wanted[]): Batch<Loaded> {
  const measured = tryEach(files, (wanted) => ({ wanted, stats: fs.statSync(wanted.file) }));
  const read = tryEach(measured, ({ wanted, stats }) =>
    stats.size > MOST_BYTES ? undefined : { wanted, stats, decoded: readNoteText(wanted.file, stats) },
  );
  return tryEach(read, ({ wanted, stats: { size, ino, ctimeMs, mtimeMs }, decoded }) => ({
    stats: { size, ino, ctimeMs, mtimeMs },
    stripped: stripNote(decoded, wanted.isObsidian),
  }));
}

/** The same parts in one piece of shared memory, so that sending them copies nothing. */
function shared(parts: Buffer[]): Uint8Array[] {
  const all = Buffer.from(new SharedArrayBuffer(parts.reduce((sum, { length }) => sum + length, 0)));
  let end = 0;
  return parts.map((part) => {
    end += part.copy(all, end);
    return all.subarray(end - part.length, end);
  });
}

const countTerms = createTermCounter();

const jobs = {
  load,
  countTerms: (texts: PackedText[]) => shared(texts.map((text) => countTerms(asBuffer(utf8Of(text))))),
};

export type Jobs = typeof jobs;

serve(jobs);
