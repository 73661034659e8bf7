/** `feedback-log` knows no vault. So the first compile to see a flag records which file it means, and what that held. */

import fs from "node:fs";
import path from "node:path";
import { ifExists } from "../../base/files/read.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";

interface Sighting {
  /** Digests of the note's real path, as it may become private, and of its content. The second is missing once that has changed. */
  file: string;
  content?: string;
  /** The file's time then. Later ones say nothing, as a sync or a checkout changes them too. */
  modified: number;
}

export interface Sightings {
  /** Whether a flag from `time` is about this file, and the file has not been edited between then and `until`. */
  holds(key: string, file: string, time: number, until: number): boolean;
  save(): void;
}

export function openSightings(stateDir: string): Sightings {
  const stateFile = path.join(stateDir, "flags.json");
  const seen = readDisposable<Record<string, Sighting>>(stateFile) ?? {};
  const before = JSON.stringify(seen);

  function look(key: string, file: string): Sighting | undefined {
    const bytes = ifExists(() => fs.readFileSync(file));
    // Without the file, the note comes from its last good copy, and what was known of it holds.
    if (!bytes) return seen[key];
    const sighting = seen[key] ?? {
      file: digest(file),
      content: digest(bytes),
      modified: Math.floor(fs.statSync(file).mtimeMs),
    };
    if (sighting.file === digest(file) && sighting.content !== digest(bytes)) sighting.content = undefined;
    seen[key] = sighting;
    return sighting;
  }

  return {
    holds(key, file, time, until) {
      const sighting = look(key, file);
      if (!sighting) return true;
      const wasEditedFirst = sighting.modified > time && sighting.modified <= until;
      return sighting.file === digest(file) && sighting.content !== undefined && !wasEditedFirst;
    },
    save() {
      if (JSON.stringify(seen) !== before) writeState(stateFile, seen);
    },
  };
}
