/** The other end of `count-later.ts`. */

import { asBuffer, serve } from "../thread.ts";
import { createTokenCounter } from "./count.ts";

const countTokens = createTokenCounter();

const jobs = { count: (texts: Uint8Array[]) => texts.map((utf8) => countTokens(asBuffer(utf8))) };

export type Jobs = typeof jobs;

serve(jobs);
