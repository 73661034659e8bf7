/**
 * Counts o200k tokens, with gpt-tokenizer's vocabulary and splitting rule and the same result. Its own encoder
 * takes longer to load than a whole warm compile, and nearly every compile has something new to count.
 */

import { lazy } from "../memo.ts";
import { WordTable } from "../text/word-table.ts";
import { piecesOf } from "./pieces.ts";
import { loadVocabulary, NO_RANK, type RankOf } from "./vocabulary.ts";

/** A heap entry packs a pair's rank above its position, so that the lowest rank, leftmost, comes first. */
const POSITIONS = 2 ** 32;
const SHORT_PIECE = 120;

function push(heap: number[], entry: number): void {
  let at = heap.length;
  for (let parent = (at - 1) >> 1; at > 0 && (heap[parent] as number) > entry; parent = (at - 1) >> 1) {
    heap[at] = heap[parent] as number;
    at = parent;
  }
  heap[at] = entry;
}

function pop(heap: number[]): number {
  const top = heap[0] as number;
  const last = heap.pop() as number;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && (heap[child + 1] as number) < (heap[child] as number)) child++;
    if ((heap[child] as number) >= last) break;
    heap[at] = heap[child] as number;
    at = child;
  }
  if (heap.length > 0) heap[at] = last;
  return top;
}

interface Counter {
  rankOf: RankOf;
  /** Each word's count of tokens. */
  known: WordTable;
  /** Room for one piece of up to `SHORT_PIECE` bytes: where each part starts, and each part's rank with the next. */
  starts: Int32Array;
  ranks: Int32Array;
}

/** Byte-pair encoding of `bytes[start..end]`: merges neighbouring parts, best rank first, and counts the parts that remain. */
function countPiece(bytes: Uint8Array, start: number, end: number, { rankOf, starts, ranks }: Counter): number {
  let parts = end - start;
  if (parts > SHORT_PIECE) return countLongPiece(bytes.subarray(start, end), rankOf);
  if (rankOf(bytes, start, end) !== NO_RANK) return 1;
  for (let part = 0; part <= parts; part++) starts[part] = start + part;
  for (let part = 0; part < parts - 1; part++) ranks[part] = rankOf(bytes, start + part, start + part + 2);
  while (true) {
    let best = -1;
    let lowest = NO_RANK;
    for (let part = 0; part < parts - 1; part++) {
      if ((ranks[part] as number) >= lowest) continue;
      best = part;
      lowest = ranks[part] as number;
    }
    if (best < 0) return parts;
    parts--;
    for (let part = best + 1; part <= parts; part++) {
      starts[part] = starts[part + 1] as number;
      ranks[part] = ranks[part + 1] as number;
    }
    if (best < parts - 1) ranks[best] = rankOf(bytes, starts[best] as number, starts[best + 2] as number);
    if (best > 0) ranks[best - 1] = rankOf(bytes, starts[best - 1] as number, starts[best + 1] as number);
  }
}

/** The same with a heap, as looking through all the parts for each merge would take minutes on one very long word. */
function countLongPiece(bytes: Uint8Array, rankOf: RankOf): number {
  const size = bytes.length;
  if (rankOf(bytes, 0, size) !== NO_RANK) return 1;
  // Parts are known by where they start. `ranks` holds the rank of each part joined with the next.
  const next = new Int32Array(size).map((_, start) => start + 1);
  const previous = new Int32Array(size).map((_, start) => start - 1);
  const ranks = new Int32Array(size);
  const heap: number[] = [];
  const offer = (start: number): void => {
    const middle = next[start] as number;
    const rank = middle < size ? rankOf(bytes, start, next[middle] as number) : NO_RANK;
    ranks[start] = rank;
    if (rank !== NO_RANK) push(heap, rank * POSITIONS + start);
  };
  for (let start = 0; start < size; start++) offer(start);

  let parts = size;
  while (heap.length > 0) {
    const entry = pop(heap);
    const rank = Math.floor(entry / POSITIONS);
    const start = (entry - rank * POSITIONS) | 0;
    if (ranks[start] !== rank) continue;
    const middle = next[start] as number;
    const end = next[middle] as number;
    ranks[middle] = NO_RANK;
    next[start] = end;
    if (end < size) previous[end] = start;
    parts--;
    offer(start);
    if (start > 0) offer(previous[start] as number);
  }
  return parts;
}

const KINDS = { other: 0, alphanumeric: 1, punctuation: 2, apostrophe: 3, slash: 4, space: 5, newline: 6 };

const kindOf = Uint8Array.from({ length: 256 }, (_, code) => {
  const char = String.fromCharCode(code);
  const named: Record<string, number> = {
    "'": KINDS.apostrophe,
    "/": KINDS.slash,
    " ": KINDS.space,
    "\n": KINDS.newline,
  };
  return (
    named[char] ??
    (/[A-Za-z0-9]/.test(char) ? KINDS.alphanumeric : /[!-~]/.test(char) ? KINDS.punctuation : KINDS.other)
  );
});

/** For each kind of character, as bits, the kinds that always start a new token after it. */
const startsAfter = new Uint8Array(8);
startsAfter.fill(1 << KINDS.space, KINDS.punctuation, KINDS.space);
startsAfter[KINDS.alphanumeric] =
  (1 << KINDS.space) | (1 << KINDS.punctuation) | (1 << KINDS.slash) | (1 << KINDS.newline);
startsAfter[KINDS.newline] = (1 << KINDS.alphanumeric) | (1 << KINDS.punctuation);

/** Random, so that nobody can write two words whose hashes collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/** It never changes, so a process reads it once. */
const vocabulary = lazy(loadVocabulary);

export type CountTokens = (text: string) => number;

/** A counter gets faster as it is used, so keep one for as long as there is text to count. */
export function createTokenCounter(): CountTokens {
  const counter = lazy(() => ({
    rankOf: vocabulary(),
    known: new WordTable(),
    starts: new Int32Array(SHORT_PIECE + 2),
    ranks: new Int32Array(SHORT_PIECE + 2),
  }));
  return (text) => countWords(Buffer.from(text), counter());
}

/** The rank of a word that is one token after a space. The lower it is, the commoner the word. */
export function rankOfWord(word: string): number | undefined {
  const bytes = Buffer.from(` ${word}`);
  const rank = vocabulary()(bytes, 0, bytes.length);
  return rank === NO_RANK ? undefined : rank;
}

const isUpperCase = (code = 0): boolean => code >= 0x41 && code <= 0x5a;
const isLowerCase = (code = 0): boolean => code >= 0x61 && code <= 0x7a;

/** Whether the bytes are at most one space or sign, then capitals, then small letters. The splitting rule leaves those whole. */
function isPlainWord(text: Buffer, start: number, end: number): boolean {
  const first = kindOf[text[start] as number];
  let at = first === KINDS.space || first === KINDS.punctuation || first === KINDS.slash ? start + 1 : start;
  while (at < end && isUpperCase(text[at])) at++;
  while (at < end && isLowerCase(text[at])) at++;
  return at === end;
}

const bytesOfChar = (lead: number): number => (lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

function countWord(text: Buffer, start: number, end: number, counter: Counter): number {
  if (isPlainWord(text, start, end)) return countPiece(text, start, end, counter);
  let count = 0;
  let at = start;
  for (const { length } of piecesOf(text.toString("utf8", start, end))) {
    const from = at;
    for (let chars = 0; chars < length; chars++) at += bytesOfChar(text[at] as number);
    count += countPiece(text, from, at, counter);
  }
  return count;
}

/** Splits the text at places that no token can span, and adds up the counts of the parts. */
function countWords(text: Buffer, counter: Counter): number {
  const { known } = counter;
  const { length } = text;
  // As local names, the tables are not looked up again for each byte.
  const kinds = kindOf;
  const after = startsAfter;
  let total = 0;
  for (let start = 0, end = 0; start < length; start = end) {
    let low = SEED;
    let high = ~SEED;
    for (let starts = 0; end < length; end++) {
      const code = text[end] as number;
      const kind = kinds[code] as number;
      if ((starts >> kind) & 1) break;
      starts = after[kind] as number;
      low = Math.imul(low ^ code, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + code, 0x85ebca6b) ^ low;
    }
    total += known.get(low, high) ?? known.add(low, high, countWord(text, start, end, counter));
  }
  return total;
}
