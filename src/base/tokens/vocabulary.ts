import fs from "node:fs";
import { builtFile } from "../files/install.ts";

const TOKENS = 200_000;
const SLOTS = 1 << 19;

/** Worse than any rank, and a mask for the bits that hold one. */
export const NO_RANK = (1 << 18) - 1;

export const VOCABULARY_FILE = "o200k.bin";

/** The rank of the token that is exactly `bytes[start..end]`, or `NO_RANK`. */
export type RankOf = (bytes: Uint8Array, start: number, end: number) => number;

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * For the build: turns a tiktoken file, one "base64 rank" line for each token in rank order, into a table that needs no parsing.
 * It holds a hash table of ranks, where each token starts, and the tokens' bytes. Above each rank stand the high bits
 * of its hash, so that few wrong tokens are ever compared.
 */
export function packVocabulary(tiktoken: string): Buffer {
  const lines = tiktoken.trim().split("\n");
  const tokens = lines.map((line) => Buffer.from(line.slice(0, line.indexOf(" ")), "base64"));
  const slots = new Int32Array(SLOTS).fill(NO_RANK);
  const starts = new Int32Array(TOKENS + 1);
  for (const [rank, token] of tokens.entries()) {
    starts[rank + 1] = (starts[rank] as number) + token.length;
    const hash = hashOf(token, 0, token.length);
    let slot = hash & (SLOTS - 1);
    while (slots[slot] !== NO_RANK) slot = (slot + 1) & (SLOTS - 1);
    slots[slot] = (hash & ~NO_RANK) | rank;
  }
  return Buffer.concat([Buffer.from(slots.buffer), Buffer.from(starts.buffer), ...tokens]);
}

export function loadVocabulary(): RankOf {
  const { buffer, byteOffset } = fs.readFileSync(builtFile(VOCABULARY_FILE));
  const slots = new Int32Array(buffer, byteOffset, SLOTS);
  const starts = new Int32Array(buffer, slots.byteOffset + slots.byteLength, TOKENS + 1);
  const tokens = new Uint8Array(buffer, starts.byteOffset + starts.byteLength);

  return (bytes, start, end) => {
    const hash = hashOf(bytes, start, end);
    for (let slot = hash & (SLOTS - 1); ; slot = (slot + 1) & (SLOTS - 1)) {
      const entry = slots[slot] as number;
      if (entry === NO_RANK) return NO_RANK;
      if ((entry ^ hash) & ~NO_RANK) continue;
      const rank = entry & NO_RANK;
      const offset = (starts[rank] as number) - start;
      if (starts[rank + 1] !== end + offset) continue;
      let at = start;
      while (at < end && bytes[at] === tokens[at + offset]) at++;
      if (at === end) return rank;
    }
  };
}
