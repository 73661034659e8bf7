import { remember, type TableMemo } from "../memo.ts";
import type { Cache } from "./cache.ts";

export const TABLES = "tables";

interface Stored {
  stamp: string;
  /** Each table's key, and how many numbers it has in the body. */
  rows: [key: string, length: number][];
}

function load(name: string, cache: Cache): Map<string, Int32Array> {
  const stored = cache.read<Stored>(name);
  const tables = new Map<string, Int32Array>();
  if (stored?.data.stamp !== cache.stamp) return tables;
  // A copy, as the body may start at any byte.
  const numbers = new Int32Array(new Uint8Array(stored.body).buffer);
  let end = 0;
  for (const [key, length] of stored.data.rows) {
    tables.set(key, numbers.subarray(end, end + length));
    end += length;
  }
  return tables;
}

/** Keeps one file for each set of tables. A run that uses a set leaves in it the tables that it asked for, and no others. */
export function openTableCache(cache: Cache): TableMemo {
  const sets = new Map<string, { stored: Map<string, Int32Array>; used: Map<string, Int32Array> }>();
  function open(name: string): { stored: Map<string, Int32Array>; used: Map<string, Int32Array> } {
    const [stored, used] = [load(name, cache), new Map<string, Int32Array>()];
    cache.write<Stored>(name, () => {
      if (used.size === stored.size && [...used.keys()].every((key) => stored.has(key))) return undefined;
      return {
        data: { stamp: cache.stamp, rows: [...used].map(([key, { length }]) => [key, length]) },
        body: [...used.values()].map(({ buffer, byteOffset, byteLength }) =>
          Buffer.from(buffer, byteOffset, byteLength),
        ),
      };
    });
    return { stored, used };
  }
  return (set, key, make) => {
    const { stored, used } = remember(sets, set, () => open(`${TABLES}/${set}`));
    return remember(used, key, () => stored.get(key) ?? make());
  };
}
