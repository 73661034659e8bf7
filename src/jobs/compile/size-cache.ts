import type { Cache, Usage } from "../../base/files/cache.ts";
import type { Size, SizeCache } from "../../payload/size.ts";

/** A run for some of the agents cannot tell what the others still need, and keeps this many sizes for them. */
const MOST_UNUSED = 100_000;

interface Stored {
  stamp: string;
  /** Four values for each block: its key, tokens, chars and bytes. */
  rows: (string | number)[];
}

/** The sizes of blocks, kept between runs, so that a run with nothing new needs no tokenizer. */
export function openSizeCache(cache: Cache, usage: Usage): SizeCache {
  const { stamp } = cache;
  const stored = cache.read<Stored>("sizes")?.data;
  const rows = stored?.stamp === stamp ? stored.rows : [];
  const unused = new Map<string, Size>();
  for (let at = 0; at < rows.length; at += 4) {
    unused.set(String(rows[at]), {
      tokens: Number(rows[at + 1]),
      chars: Number(rows[at + 2]),
      bytes: Number(rows[at + 3]),
    });
  }
  const used = new Map<string, Size>();
  let grew = false;
  cache.write<Stored>("sizes", () => {
    if (!grew) return undefined;
    const kept = [...used, ...(usage.isComplete ? [] : [...unused].slice(0, Math.min(MOST_UNUSED, 20 * used.size)))];
    return { data: { stamp, rows: kept.flatMap(([key, { tokens, chars, bytes }]) => [key, tokens, chars, bytes]) } };
  });
  return {
    get(key) {
      const size = unused.get(key);
      if (!size) return used.get(key);
      unused.delete(key);
      used.set(key, size);
      return size;
    },
    set(key, size) {
      grew = true;
      used.set(key, size);
    },
  };
}
