/**
 * A second thread for a large root that is new to the cache. It parses notes from the end of the list while the run parses from
 * the start, and then counts their search terms. The run never waits for it: what is not ready, or went wrong, the run does itself.
 */

import os from "node:os";
import type { MessagePort } from "node:worker_threads";
import { builtFile } from "../../base/files/install.ts";
import type { PackedText } from "../../base/text/packed.ts";
import { utf8Of } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { type CachedNote, fromRows } from "./shard.ts";
import type { Found } from "./walk.ts";

/** With fewer new notes, the run is done before the thread has warmed up. */
const FEWEST_NOTES = 600;
/** Notes or texts in one message. */
export const BATCH = 50;

export interface Job {
  files: Found[];
  isObsidian: boolean;
  secrets: string[];
}

/** What the thread starts with. `reached` holds the place in `files` that the run has got to. */
export interface Start extends Job {
  port: MessagePort;
  reached: Int32Array;
}

/** Texts, or their term counts, one after another in memory that both threads share. Each is known by the digest of its text. */
export interface Parts {
  sizes: [digest: string, size: number][];
  body: SharedArrayBuffer;
}

/** Parsed notes come with their absolute paths, and with their rows as JSON, which is faster than a structured clone. */
export type Answer = Parts & { notes?: { files: string[]; rows: string } };

export function toParts(parts: [digest: string, bytes: Buffer][]): Parts {
  const body = new SharedArrayBuffer(parts.reduce((sum, [, { length }]) => sum + length, 0));
  const view = Buffer.from(body);
  let end = 0;
  for (const [, bytes] of parts) end += bytes.copy(view, end);
  return { sizes: parts.map(([digest, { length }]) => [digest, length]), body };
}

export const partsOfTexts = (texts: PackedText[]): Parts => toParts(texts.map((text) => [text.digest, utf8Of(text)]));

export function partsIn({ sizes, body }: Parts): [digest: string, bytes: Buffer][] {
  let end = 0;
  return sizes.map(([digest, size]) => {
    end += size;
    return [digest, Buffer.from(body, end - size, size)];
  });
}

export interface Helper {
  /** The note, if the thread has parsed it. */
  parsed(found: Found): CachedNote | undefined;
  /** Gives the thread a text that the run has parsed, to count its terms. */
  count(text: PackedText): void;
  counted(text: PackedText): TermCounts | undefined;
}

/** Undefined when a thread would not pay. */
export function startHelper(job: Job): Helper | undefined {
  if (job.files.length < FEWEST_NOTES || os.availableParallelism() < 2) return undefined;
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  const reached = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Start = { ...job, port: port2, reached };
  try {
    const thread = new Worker(builtFile("note-helper.cjs"), { workerData, transferList: [port2], execArgv: [] });
    thread.on("error", () => {}).unref();
  } catch {
    return undefined;
  }

  const places = new Map(job.files.map(({ file }, place) => [file, place]));
  const notes = new Map<string | undefined, CachedNote>();
  const counts = new Map<string, TermCounts>();
  const unsent: PackedText[] = [];

  function receive(): void {
    for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) {
      const answer: Answer = got.message;
      if (answer.notes) {
        const { files, rows } = answer.notes;
        for (const [at, note] of fromRows(JSON.parse(rows), Buffer.from(answer.body)).entries())
          notes.set(files[at], note);
      } else for (const [digest, bytes] of partsIn(answer)) counts.set(digest, bytes);
    }
  }

  return {
    parsed({ file, path }) {
      Atomics.store(reached, 0, Math.max(Atomics.load(reached, 0), places.get(file) ?? 0));
      receive();
      // Links can give one file two paths.
      return notes.get(file)?.path === path ? notes.get(file) : undefined;
    },
    count(text) {
      if (unsent.push(text) === BATCH) port.postMessage(partsOfTexts(unsent.splice(0)));
    },
    counted({ digest }) {
      receive();
      return counts.get(digest);
    },
  };
}
