import fs from "node:fs";
import { builtFile } from "../files/install.ts";

const TOKENS = 200_000;
const SLOTS = 1 << 19;

export const VOCABULARY_FILE = "o200k.bin";

/** The rank of the token that is exactly `bytes[start..end]`, or -1. */
export type RankOf = (bytes: Uint8Array, start: number, end: number) => number;

function slotOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  return (hash ^ (hash >>> 15)) & (SLOTS - 1);
}

/**
 * For the build: turns a tiktoken file, one "base64 rank" line for each token in rank order, into a table that needs no parsing.
 * It holds a hash table of ranks, where each token starts, and the tokens' bytes.
 */
export function packVocabulary(tiktoken: string): Buffer {
  const lines = tiktoken.trim().split("\n");
  const tokens = lines.map((line) => Buffer.from(line.slice(0, line.indexOf(" ")), "base64"));
  const slots = new Int32Array(SLOTS).fill(-1);
  const starts = new Int32Array(TOKENS + 1);
  for (const [rank, token] of tokens.entries()) {
    starts[rank + 1] = (starts[rank] as number) + token.length;
    let slot = slotOf(token, 0, token.length);
    while (slots[slot] !== -1) slot = (slot + 1) & (SLOTS - 1);
    slots[slot] = rank;
  }
  return Buffer.concat([Buffer.from(slots.buffer), Buffer.from(starts.buffer), ...tokens]);
}

export function loadVocabulary(): RankOf {
  const { buffer, byteOffset } = fs.readFileSync(builtFile(VOCABULARY_FILE));
  const slots = new Int32Array(buffer, byteOffset, SLOTS);
  const starts = new Int32Array(buffer, slots.byteOffset + slots.byteLength, TOKENS + 1);
  const tokens = new Uint8Array(buffer, starts.byteOffset + starts.byteLength);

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
