/** Many short lists of 32-bit numbers, stored one after another. As JSON they would take several times as long to read. */

import type { Bytes } from "./text/packed.ts";

function joinNumbers(lists: ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of lists) {
    all.set(list, filled);
    filled += list.length;
  }
  return all;
}

export const bytesOfNumbers = (lists: ArrayLike<number>[]): Buffer => Buffer.from(joinNumbers(lists).buffer);

/** The lists of these lengths that stand in `body` from `start`. */
export function readNumbers(body: Bytes, start: number, lengths: number[]): Int32Array[] {
  const all = new Int32Array(lengths.reduce((sum, length) => sum + length, 0));
  body.subarray(start, start + all.byteLength).copy(new Uint8Array(all.buffer));
  let end = 0;
  return lengths.map((length) => {
    end += length;
    return all.subarray(end - length, end);
  });
}
