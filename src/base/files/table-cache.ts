import { remember, type TableMemo } from "../memo.ts";
import { bytesOfNumbers, readNumbers } from "../numbers.ts";
import type { Cache } from "./cache.ts";

export const TABLES = "tables";

interface Stored {
  stamp: string;
  keys: string[];
  /** How many numbers each key's table has in the body. */
  lengths: number[];
}

interface TableSet {
  stored: Map<string | undefined, Int32Array>;
  used: Map<string, Int32Array>;
}

function load(name: string, cache: Cache): TableSet["stored"] {
  const { data, body = Buffer.of() } = cache.read<Stored>(name) ?? {};
  if (data?.stamp !== cache.stamp) return new Map();
  return new Map(readNumbers(body, 0, data.lengths).map((table, at) => [data.keys[at], table]));
}

/** Keeps one file for each set of tables. A run that uses a set leaves in it the tables that it asked for, and no others. */
export function openTableCache(cache: Cache): TableMemo {
  const sets = new Map<string, TableSet>();
  function open(name: string): TableSet {
    const [stored, used] = [load(name, cache), new Map<string, Int32Array>()];
    cache.write<Stored>(name, () => {
      const [keys, tables] = [[...used.keys()], [...used.values()]];
      if (keys.length === stored.size && keys.every((key) => stored.has(key))) return undefined;
      return {
        data: { stamp: cache.stamp, keys, lengths: tables.map(({ length }) => length) },
        body: [bytesOfNumbers(tables)],
      };
    });
    return { stored, used };
  }
  return (set, key, make) => {
    const { stored, used } = remember(sets, set, () => open(`${TABLES}/${set}`));
    return remember(used, key, () => stored.get(key) ?? make());
  };
}
