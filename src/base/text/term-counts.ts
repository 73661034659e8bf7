/** What the search index holds of a text: how often it has each term. Terms are hashed, so it holds no text. */

import os from "node:os";
import { quickHash } from "../hash.ts";
import { WordTable } from "./word-table.ts";
import { termsOfWord } from "./words.ts";

/** Sorted 32-bit numbers: a term's key, and its count in the low bits. */
export type TermCounts = Buffer;

const COUNT_BITS = 6;
const MOST_COUNTED = 2 ** COUNT_BITS - 1;
/** A longer run of letters is a sentence in a script without spaces, and will not come again. */
const LONGEST_REMEMBERED = 40;

/** Two terms can share a key, so a match says only that a text is worth reading. */
export const termKey = (term: string): number => quickHash(term) >>> 4;

export function countOf(counts: TermCounts, key: number): number {
  let [low, high] = [0, counts.length / 4 - 1];
  while (low <= high) {
    const middle = (low + high) >> 1;
    const entry = counts.readUInt32LE(4 * middle);
    if (entry >>> COUNT_BITS === key) return entry & MOST_COUNTED;
    if (entry >>> COUNT_BITS < key) low = middle + 1;
    else high = middle - 1;
  }
  return 0;
}

/** It overwrites `keys`. */
function countsFrom(keys: Uint32Array): TermCounts {
  let size = 0;
  keys.sort();
  for (let at = 0, end = 0; at < keys.length; at = end) {
    while (end < keys.length && keys[end] === keys[at]) end++;
    keys[size++] = ((keys[at] as number) << COUNT_BITS) | Math.min(end - at, MOST_COUNTED);
  }
  const counts = Buffer.from(new Uint8Array(keys.buffer, keys.byteOffset, 4 * size));
  return os.endianness() === "LE" ? counts : counts.swap32();
}

/** Each byte in lower case, or 0 for one that cannot be part of a word. */
const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const char = String.fromCharCode(byte);
  return byte > 127 ? byte : /[a-z\d]/i.test(char) ? char.toLowerCase().charCodeAt(0) : 0;
});

export type CountTerms = (text: string) => TermCounts;

interface Counter {
  /** A word's one key or, below 0, minus the number of its list of keys. */
  known: WordTable;
  lists: number[][];
  /** Room for the keys of one text. */
  found: Uint32Array;
}

/** Finds the same terms as `termsOf`, several times faster: it knows a word by two hashes, and decodes only new ones. */
export function createTermCounter(): CountTerms {
  const counter: Counter = { known: new WordTable(), lists: [], found: new Uint32Array(1 << 12) };
  return (text) => countsFrom(keysIn(Buffer.from(text), counter));
}

function doubled(keys: Uint32Array): Uint32Array {
  const larger = new Uint32Array(2 * keys.length);
  larger.set(keys);
  return larger;
}

function keysIn(utf8: Buffer, counter: Counter): Uint32Array {
  const { known, lists } = counter;
  const { length } = utf8;
  const folded = WORD_BYTES;
  let size = 0;
  const add = (key: number): void => {
    if (size === counter.found.length) counter.found = doubled(counter.found);
    counter.found[size++] = key;
  };
  for (let at = 0; at < length; at++) {
    const start = at;
    let hash = 1;
    let check = 0;
    for (; at < length; at++) {
      const byte = folded[utf8[at] as number] as number;
      if (byte === 0) break;
      hash = Math.imul(hash ^ byte, 0x01000193);
      check = Math.imul(check + byte, 0x85ebca6b) ^ hash;
    }
    if (at === start) continue;
    hash ^= hash >>> 17;
    let value = known.get(hash, check);
    if (value === undefined) {
      const keys = termsOfWord(utf8.toString("utf8", start, at)).map(termKey);
      if (at - start > LONGEST_REMEMBERED) keys.forEach(add);
      else value = known.add(hash, check, keys.length === 1 ? (keys[0] as number) : -lists.push(keys));
    }
    if (value === undefined) continue;
    if (value >= 0) add(value);
    else for (const key of lists[-value - 1] ?? []) add(key);
  }
  return counter.found.subarray(0, size);
}
