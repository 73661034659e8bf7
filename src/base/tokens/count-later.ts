/** Counts tokens when the count is asked for. Once much text is waiting, a second thread starts on it. */

import os from "node:os";
import { builtFile } from "../files/install.ts";
import { lazy } from "../memo.ts";
import { type Later, startThread } from "../thread.ts";
import type { CountTokens } from "./count.ts";
import type { Jobs } from "./count-thread.ts";

/** So many texts must be waiting, and they go in one request. */
const BATCH = 200;
/** Once the thread runs, so many bytes make a request too. The longest notes come last, and would be left to the run. */
const BATCH_BYTES = 128 * 1024;

interface Waiting {
  utf8: Buffer;
  counted?: Later<number>;
}

export function countingLater(countTokens: CountTokens): (utf8: Buffer) => () => number {
  const thread = lazy(() => startThread<Jobs>(builtFile("token-helper.cjs")));
  const waiting = new Set<Waiting>();
  let waitingBytes = 0;
  let hasThread = false;

  function sendWaiting(): void {
    const batch = [...waiting];
    const answer = thread().ask(
      "count",
      batch.map(({ utf8 }) => utf8),
    );
    for (const [at, one] of batch.entries()) one.counted = () => answer()?.[at];
    waiting.clear();
    [waitingBytes, hasThread] = [0, true];
  }

  return (utf8) => {
    const one: Waiting = { utf8 };
    waiting.add(one);
    waitingBytes += utf8.length;
    const isFull = waiting.size === BATCH || (hasThread && waitingBytes >= BATCH_BYTES);
    if (isFull && os.availableParallelism() > 1) sendWaiting();
    return () => {
      if (waiting.delete(one)) waitingBytes -= utf8.length;
      return one.counted?.() ?? countTokens(utf8);
    };
  };
}
