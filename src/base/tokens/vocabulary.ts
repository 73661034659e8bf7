import fs from "node:fs";
import { createRequire } from "node:module";

const TOKENS = 200_000;
const SLOTS = 1 << 19;
const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** The rank of the token that is exactly `bytes[start..end]`, or -1. */
export type RankOf = (bytes: Uint8Array, start: number, end: number) => number;

function slotOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  return (hash ^ (hash >>> 15)) & (SLOTS - 1);
}

/** Reads gpt-tokenizer's o200k file, one "base64 rank" line for each token in rank order, into a flat hash table. */
export function loadVocabulary(): RankOf {
  const file = fs.readFileSync(createRequire(import.meta.filename).resolve("gpt-tokenizer/data/o200k_base.tiktoken"));
  const sextets = new Int8Array(128).fill(-1);
  for (let value = 0; value < 64; value++) sextets[BASE64.charCodeAt(value)] = value;
  const tokens = new Uint8Array(file.length);
  const starts = new Int32Array(TOKENS + 1);
  const slots = new Int32Array(SLOTS).fill(-1);

  for (let at = 0, rank = 0, end = 0; at < file.length; rank++) {
    const start = end;
    for (let bits = 0, held = 0, value = 0; value >= 0; ) {
      value = sextets[file[at++] as number] as number;
      bits = (bits << 6) | value;
      held += 6;
      if (value >= 0 && held >= 8) {
        held -= 8;
        tokens[end++] = bits >> held;
      }
    }
    while (at < file.length && file[at++] !== 0x0a);
    starts[rank + 1] = end;
    let slot = slotOf(tokens, start, end);
    while (slots[slot] !== -1) slot = (slot + 1) & (SLOTS - 1);
    slots[slot] = rank;
  }

  return (bytes, start, end) => {
    for (let slot = slotOf(bytes, start, end); ; slot = (slot + 1) & (SLOTS - 1)) {
      const rank = slots[slot] as number;
      if (rank === -1) return -1;
      const offset = (starts[rank] as number) - start;
      if (starts[rank + 1] !== end + offset) continue;
      let at = start;
      while (at < end && bytes[at] === tokens[at + offset]) at++;
      if (at === end) return rank;
    }
  };
}
