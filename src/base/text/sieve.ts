import { remember } from "../memo.ts";

/** Each letter takes four bits of a 32-bit window, so the window is the last eight. */
const WINDOW = 8;
const TABLE_BITS = 18;

/** Calls `visit` with a hash of every eight ASCII letters and digits in a row, whatever their case and whatever lies between. */
function scan(utf8: Uint8Array, visit: (hash: number) => void): void {
  for (let at = 0, hash = 0, seen = 0; at < utf8.length; at++) {
    const byte = utf8[at] as number;
    const lower = byte | 0x20;
    // A letter before a combining accent is passed over, like the accented letter that the two make.
    if (!((lower >= 0x61 && lower <= 0x7a) || (byte >= 0x30 && byte <= 0x39)) || utf8[at + 1] === 0xcc) continue;
    hash = (hash << 4) ^ lower;
    if (++seen >= WINDOW) visit(hash);
  }
}

/**
 * Gives a function that says which of many phrases some UTF-8 texts may hold, in one pass however many there are.
 * It never misses one, and the caller checks those that it names.
 */
export function phraseSieve(phrases: string[]): (texts: Uint8Array[]) => number[] {
  const byHash = new Map<number, number[]>();
  const table = new Uint8Array(1 << TABLE_BITS);
  const slotOf = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - TABLE_BITS);
  const always: number[] = [];
  for (const [index, phrase] of phrases.entries()) {
    const hashes: number[] = [];
    scan(Buffer.from(phrase), (hash) => hashes.push(hash));
    const hash = hashes[hashes.length >> 1];
    if (hash === undefined) always.push(index);
    else {
      table[slotOf(hash)] = 1;
      remember(byHash, hash, (): number[] => []).push(index);
    }
  }
  let found = new Set<number>();
  const visit = (hash: number): void => {
    if (table[slotOf(hash)] === 1) for (const index of byHash.get(hash) ?? []) found.add(index);
  };
  return (texts) => {
    found = new Set(always);
    for (const text of texts) scan(text, visit);
    return [...found].sort((a, b) => a - b);
  };
}
