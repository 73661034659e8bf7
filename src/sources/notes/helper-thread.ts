/** The other end of `helper.ts`. */

import fs from "node:fs";
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { utf8Of } from "../../base/text/packed.ts";
import { createTermCounter } from "../../base/text/term-counts.ts";
import { createRedact } from "../../clean/redact.ts";
import { type Answer, BATCH, joined, partsIn, type Start, sendParts } from "./helper.ts";
import { parseNote, readNoteText } from "./parse.ts";
import { type CachedNote, cachedNote, toRows } from "./shard.ts";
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

const texts: [digest: string, bytes: Buffer][][] = [];
for (let end = files.length; end - BATCH > Atomics.load(reached, 0); end -= BATCH) {
  const batch = files.slice(end - BATCH, end).flatMap(read);
  const entries = batch.map(({ entry }) => entry);
  const { rows, body } = toRows(entries);
  const answer = { files: batch.map(({ file }) => file), rows: JSON.stringify(rows), body: joined(body) };
  port.postMessage(answer satisfies Answer, [answer.body.buffer]);
  texts.push(entries.map(({ text }) => [text.digest, utf8Of(text)]));
}

function nextTexts(): [digest: string, bytes: Buffer][] | undefined {
  const got = texts.length > 0 ? undefined : receiveMessageOnPort(port);
  return got ? partsIn(got.message) : texts.pop();
}

for (let batch = nextTexts(); batch; batch = nextTexts())
  sendParts(
    port,
    batch.map(([digest, bytes]) => [digest, countTerms(bytes)]),
  );
