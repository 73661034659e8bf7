/** The other end of `helper.ts`. */

import { type PackedText, utf8Of } from "../../base/text/packed.ts";
import { createTermCounter } from "../../base/text/term-counts.ts";
import { asBuffer, serve } from "../../base/thread.ts";
import { load } from "./load.ts";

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
