/** The other end of `helper.ts`. */

import fs from "node:fs";
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { createTermCounter } from "../../base/text/term-counts.ts";
import { createRedact } from "../../clean/redact.ts";
import { type Answer, BATCH, type Parts, partsIn, partsOfTexts, type Start, toParts } from "./helper.ts";
import { parseNote, readNoteText } from "./parse.ts";
import { type CachedNote, cachedNote, toRow } from "./shard.ts";
import type { Found } from "./walk.ts";

const { files, isObsidian, secrets, port, reached }: Start = workerData;
const redact = createRedact(secrets);
const countTerms = createTermCounter();

/** A note that is private or cannot be read is left to the run, which knows what to do about it. */
function read({ file, path, target }: Found): { file: string; entry: CachedNote }[] {
  try {
    const stats = fs.statSync(file);
    const note = parseNote(readNoteText(file, stats), redact, isObsidian);
    return note ? [{ file, entry: cachedNote({ path: redact(path), target }, stats, note) }] : [];
  } catch {
    return [];
  }
}

const uncounted: Parts[] = [];
for (let end = files.length; end - BATCH > Atomics.load(reached, 0); end -= BATCH) {
  const batch = files.slice(end - BATCH, end).flatMap(read);
  const texts = partsOfTexts(batch.map(({ entry }) => entry.text));
  const notes = { files: batch.map(({ file }) => file), rows: JSON.stringify(batch.map(({ entry }) => toRow(entry))) };
  port.postMessage({ ...texts, notes } satisfies Answer);
  uncounted.push(texts);
}

const nextTexts = (): Parts | undefined => uncounted.pop() ?? receiveMessageOnPort(port)?.message;

for (let texts = nextTexts(); texts; texts = nextTexts())
  port.postMessage(toParts(partsIn(texts).map(([digest, bytes]) => [digest, countTerms(bytes)])));
