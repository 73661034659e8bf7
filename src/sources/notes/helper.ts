/**
 * A second thread for a large root that is new to the cache. It reads and strips the notes a little ahead of the run, and
 * then counts their search terms. The threads do different work, because V8 would optimise the same work twice.
 * Whatever the thread fails at, the run does itself.
 */

import os from "node:os";
import { builtFile } from "../../base/files/install.ts";
import type { PackedText } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { asBuffer, type Later, startThread } from "../../base/thread.ts";
import type { Jobs, Loaded } from "./helper-thread.ts";
import type { Found } from "./walk.ts";

/** With fewer new notes, the run is done before the thread has warmed up. */
const FEWEST_NOTES = 600;
/** Files or texts in one request. */
const BATCH = 50;
/** How many files are read before the run needs them. */
const AHEAD = 500;

export interface Helper {
  /** Ask for each note once, in the order of the list. Links can give one file two paths, so the path is the key. */
  take(path: string): Loaded | undefined;
  /** Starts to count these texts' terms. */
  count(texts: PackedText[]): void;
  counted(text: PackedText): TermCounts | undefined;
}

/** Left in its answer, each note's text would outlive a few garbage collections, and be copied by each. */
function takenFrom(answer: (Loaded | undefined)[], at: number): Loaded | undefined {
  const loaded = answer[at];
  answer[at] = undefined;
  return loaded;
}

/** Undefined when a thread would not pay. */
export function startHelper(files: Found[], isObsidian: boolean): Helper | undefined {
  if (files.length < FEWEST_NOTES || os.availableParallelism() < 2) return undefined;
  const ask = startThread<Jobs>(builtFile("note-helper.cjs"));
  const loading = new Map<string, Later<Loaded>>();
  const counting = new Map<string, Later<Uint8Array>>();
  let asked = 0;

  function readAhead(): void {
    for (; asked < files.length && loading.size < AHEAD; asked += BATCH) {
      const batch = files.slice(asked, asked + BATCH);
      const answer = ask(
        "load",
        batch.map(({ file, inInnerVault }) => ({ file, isObsidian: inInnerVault ?? isObsidian })),
      );
      for (const [at, { path }] of batch.entries()) loading.set(path, () => takenFrom(answer() ?? [], at));
    }
  }

  readAhead();
  return {
    take(path) {
      const loaded = loading.get(path);
      loading.delete(path);
      readAhead();
      return loaded?.();
    },
    count(texts) {
      for (let start = 0; start < texts.length; start += BATCH) {
        const batch = texts.slice(start, start + BATCH);
        const answer = ask("countTerms", batch);
        for (const [at, { digest }] of batch.entries()) counting.set(digest, () => answer()?.[at]);
      }
    },
    counted({ digest }) {
      const counts = counting.get(digest)?.();
      return counts && asBuffer(counts);
    },
  };
}
