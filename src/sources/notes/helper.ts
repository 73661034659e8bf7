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

/** Parts that follow one another in `body`, each known by the digest of a text: the texts themselves, or their counts. */
export interface Parts {
  sizes: [digest: string, size: number][];
  body: Uint8Array<ArrayBuffer>;
}

/** `rows` are JSON, which is faster than a structured clone. `files` are the absolute paths of their notes. */
export type Answer = { files: string[]; rows: string; body: Uint8Array<ArrayBuffer> } | Parts;

/** In memory of its own, so that it can be handed over without a copy. */
export function joined(parts: Buffer[]): Uint8Array<ArrayBuffer> {
  const body = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const part of parts) {
    body.set(part, end);
    end += part.length;
  }
  return body;
}

export function sendParts(port: MessagePort, parts: [digest: string, bytes: Buffer][]): void {
  const body = joined(parts.map(([, bytes]) => bytes));
  port.postMessage({ sizes: parts.map(([digest, { length }]) => [digest, length]), body } satisfies Parts, [
    body.buffer,
  ]);
}

export function partsIn({ sizes, body }: Parts): [digest: string, bytes: Buffer][] {
  let end = 0;
  return sizes.map(([digest, size]) => {
    end += size;
    return [digest, Buffer.from(body.buffer, end - size, size)];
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
      if ("sizes" in answer) for (const [digest, bytes] of partsIn(answer)) counts.set(digest, bytes);
      else
        for (const [at, note] of fromRows(JSON.parse(answer.rows), Buffer.from(answer.body.buffer)).entries())
          notes.set(answer.files[at], note);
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
      if (unsent.push(text) === BATCH)
        sendParts(
          port,
          unsent.splice(0).map((one) => [one.digest, utf8Of(one)]),
        );
    },
    counted({ digest }) {
      receive();
      return counts.get(digest);
    },
  };
}
