/**
 * Counts o200k tokens, with gpt-tokenizer's vocabulary and splitting rule and the same result. Its own encoder
 * takes longer to load than a whole warm compile, and nearly every compile has something new to count.
 */
import { loadPackage } from "../lazy.ts";
import { loadVocabulary, type RankOf } from "./vocabulary.ts";

/** A heap entry packs a pair's rank above its position, so that the lowest rank, leftmost, comes first. */
const POSITIONS = 2 ** 32;
const MOST_REMEMBERED = 200_000;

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

/** Byte-pair encoding: merges neighbouring parts, best rank first, and counts the parts that remain. */
function countPiece(bytes: Uint8Array, rankOf: RankOf): number {
  const size = bytes.length;
  if (rankOf(bytes, 0, size) >= 0) return 1;
  // Parts are known by where they start. `ranks` holds the rank of each part joined with the next.
  const [next, previous, ranks, heap]: [number[], number[], number[], number[]] = [[], [], [], []];
  const offer = (start: number): void => {
    const middle = next[start] as number;
    const rank = middle < size ? rankOf(bytes, start, next[middle] as number) : -1;
    ranks[start] = rank;
    if (rank >= 0) push(heap, rank * POSITIONS + start);
  };
  for (let start = 0; start < size; start++) {
    next.push(start + 1);
    previous.push(start - 1);
  }
  for (let start = 0; start < size; start++) offer(start);

  let parts = size;
  while (heap.length > 0) {
    const entry = pop(heap);
    const rank = Math.floor(entry / POSITIONS);
    const start = (entry - rank * POSITIONS) | 0;
    if (ranks[start] !== rank) continue;
    const middle = next[start] as number;
    const end = next[middle] as number;
    ranks[middle] = -1;
    next[start] = end;
    if (end < size) previous[end] = start;
    parts--;
    offer(start);
    if (start > 0) offer(previous[start] as number);
  }
  return parts;
}

let encoding: { rankOf: RankOf; split: RegExp } | undefined;
const remembered = new Map<string, number>();

function countNew(word: string): number {
  encoding ??= {
    rankOf: loadVocabulary(),
    split: loadPackage<typeof import("gpt-tokenizer/encodingParams/constants")>(
      "gpt-tokenizer/encodingParams/constants",
    ).O200K_TOKEN_SPLIT_REGEX,
  };
  let count = 0;
  for (const piece of word.match(encoding.split) ?? []) {
    count += remembered.get(piece) ?? countPiece(Buffer.from(piece), encoding.rankOf);
  }
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  // A longer slice would keep the whole text that it was cut from in memory.
  if (word.length < 13) remembered.set(word, count);
  return count;
}

const isPrintable = (code: number): boolean => code > 0x20 && code < 0x7f;

export function countTokens(text: string): number {
  let count = 0;
  let start = 0;
  let before = 0;
  // No token spans a printable character and a space after it, or a line end and a printable character but "/".
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 0;
    const splits = code === 0x20 ? isPrintable(before) : before === 0x0a && isPrintable(code) && code !== 0x2f;
    before = code;
    if (!splits && at < text.length) continue;
    const word = text.slice(start, at);
    count += remembered.get(word) ?? countNew(word);
    start = at;
  }
  return count;
}
