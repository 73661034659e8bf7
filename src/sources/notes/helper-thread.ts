/** The other end of `helper.ts`. */

import fs from "node:fs";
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
function load({ file, isObsidian }: Wanted): Loaded | undefined {
  try {
    const stats = fs.statSync(file);
    const { size, ino, ctimeMs, mtimeMs } = stats;
    if (size > MOST_BYTES) return undefined;
    return { stats: { size, ino, ctimeMs, mtimeMs }, stripped: stripNote(readNoteText(file, stats), isObsidian) };
  } catch {
    return undefined;
  }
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
  load: (files: Wanted[]) => files.map(load),
  countTerms: (texts: PackedText[]) => shared(texts.map((text) => countTerms(asBuffer(utf8Of(text))))),
};

export type Jobs = typeof jobs;

serve(jobs);
