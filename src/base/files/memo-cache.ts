import { lazy, type Memo } from "../memo.ts";
import type { Cache, Usage } from "./cache.ts";

/** A run for some of the agents keeps this many results for the others. */
const MOST_UNUSED = 2000;

interface Stored {
  stamp: string;
  results: [key: string, result: unknown][];
}

/** Results that took long to work out, kept between runs for as long as they are used. */
export function openMemoCache(name: string, cache: Cache, usage: Usage): Memo {
  const stored = lazy(() => {
    const data = cache.read<Stored>(name)?.data;
    return new Map(data?.stamp === cache.stamp ? data.results : []);
  });
  const used = new Map<string, unknown>();
  function toStore(): { data: Stored } {
    const unused = usage.isComplete ? [] : [...stored()].filter(([key]) => !used.has(key));
    const results = [...used, ...unused.slice(0, Math.min(MOST_UNUSED, 20 * used.size))];
    return { data: { stamp: cache.stamp, results } };
  }
  return <Result>(key: string, make: () => Result): Result => {
    if (!used.has(key)) {
      if (!stored().has(key)) cache.write(name, toStore);
      used.set(key, stored().get(key) ?? make());
    }
    return used.get(key) as Result;
  };
}
