/**
 * A second thread for a large root that is new to the cache. It reads and strips the notes a little ahead of the run, and
 * then counts their search terms. As far as they can, the threads do different work, because V8 would optimise the same
 * work twice. Whatever the thread fails at, the run does itself.
 */

import os from "node:os";
import { type Batch, batchesOf } from "../../base/batch.ts";
import { builtFile } from "../../base/files/install.ts";
import { lazy } from "../../base/memo.ts";
import type { PackedText } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { asBuffer, type Later, startThread } from "../../base/thread.ts";
import type { Jobs } from "./helper-thread.ts";
import { type Loaded, load, type Wanted } from "./load.ts";
import type { CachedNote } from "./shard.ts";
import type { Found } from "./walk.ts";

/** With fewer new notes, the run is done before the thread has warmed up. */
const FEWEST_NOTES = 600;
/** How many files are read before the run needs them. */
const AHEAD = 500;

export interface Helper {
  /** Ask for each note once, in the order of the list. Links can give one file two paths, so the path is the key. */
  take(path: string): CachedNote | null | undefined;
  /** Starts to count these texts' terms. */
  count(texts: PackedText[]): void;
  counted(text: PackedText): TermCounts | undefined;
}

/** The run's own half of the work on a batch of files. */
type Complete = (loaded: Batch<Loaded>, files: Found[]) => Batch<CachedNote | null>;

/** Undefined when a thread would not pay. */
export function startHelper(files: Found[], isObsidian: boolean, complete: Complete): Helper | undefined {
  if (files.length < FEWEST_NOTES || os.availableParallelism() < 2) return undefined;
  const { ask, isBehind } = startThread<Jobs>(builtFile("note-helper.cjs"));
  const loading = new Map<string, Later<CachedNote | null>>();
  const doneHere = new Map<string, CachedNote | null | undefined>();
  const counting = new Map<string, Later<Uint8Array>>();
  const unasked = batchesOf(files);
  const wantedIn = (batch: Found[]): Wanted[] =>
    batch.map(({ file, inInnerVault }) => ({ file, isObsidian: inInnerVault ?? isObsidian }));

  /** Rather than wait for the thread, the run takes batches from the far end. */
  function helpOut(): void {
    while (unasked.length > 0 && isBehind()) {
      const batch = unasked.pop() as Found[];
      const notes = complete(load(wantedIn(batch)), batch);
      for (const [at, { path }] of batch.entries()) doneHere.set(path, notes[at]);
    }
  }

  function readAhead(): void {
    while (unasked.length > 0 && loading.size < AHEAD) {
      const batch = unasked.shift() as Found[];
      const answer = ask("load", wantedIn(batch));
      const notes = lazy(() => {
        helpOut();
        // Left in the answer, the notes' texts would outlive a few garbage collections, and be copied by each.
        return complete(answer()?.splice(0) ?? [], batch);
      });
      for (const [at, { path }] of batch.entries()) loading.set(path, () => notes()[at]);
    }
  }

  readAhead();
  return {
    take(path) {
      const loaded = loading.get(path);
      loading.delete(path);
      readAhead();
      return loaded ? loaded() : doneHere.get(path);
    },
    count(texts) {
      for (const batch of batchesOf(texts)) {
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
