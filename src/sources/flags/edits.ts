/** Tells whether a note was edited after a flag. `feedback-log` knows no vault, so the first compile to see a flag notes what the note holds. */

import fs from "node:fs";
import { digest } from "../../base/hash.ts";
import type { Tools } from "../tools.ts";

const CACHE_NAME = "flagged";
const EDITED = "edited";

/** By flag: a digest of its note's file, or that the note has been edited since. */
type Seen = Record<string, string>;

/** `keys` are those of all the flags in the logs. What was noted for any other is dropped. */
export function editWatcher(
  keys: string[],
  { cache, clock }: Tools,
): (key: string, time: number, file: string) => boolean {
  const stored = cache.read<Seen>(CACHE_NAME)?.data ?? {};
  const seen: Seen = Object.fromEntries(keys.flatMap((key) => (stored[key] ? [[key, stored[key]]] : [])));
  cache.write<Seen>(CACHE_NAME, () => (JSON.stringify(seen) === JSON.stringify(stored) ? undefined : { data: seen }));
  return (key, time, file) => {
    try {
      const content = digest(fs.readFileSync(file));
      // A file's time counts only at first sight, as a sync or a checkout changes it too.
      const modified = Math.floor(fs.statSync(file).mtimeMs);
      const wasEdited =
        key in seen ? seen[key] !== content : modified > time && modified <= Math.min(clock.until, Date.now());
      seen[key] = wasEdited ? EDITED : content;
    } catch {
      // The note comes from its last good copy, so what was known of it holds.
    }
    return seen[key] === EDITED;
  };
}
