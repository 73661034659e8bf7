import fs from "node:fs";
import { remember } from "../../lazy.ts";
import { type Note, parseNote, readNoteText } from "../../notes/parse.ts";
import type { Found } from "../../notes/walk.ts";
import type { Run } from "../../run.ts";
import { BUILD } from "../../store/cache.ts";
import { digest } from "../../store/files.ts";

/** A root's notes are spread over this many files, so that one edit rewrites few of them. */
const SHARDS = 16;
/** A file this fresh could change again within the same tick of a coarse clock, unseen. */
const SETTLED_MS = 2000;

export interface CachedNote {
  path: string;
  /** Changes whenever the file, our code or our own secrets do. */
  stamp: string;
  modified: number;
  note: Note;
}

/** The parsed notes of one root. It spares a quiet run the reading, and is the last good copy when the root vanishes. */
export interface NoteCache {
  /** Undefined for a private note, which is never stored. Throws when the file cannot be read. */
  read(found: Found): CachedNote | undefined;
  stored(): CachedNote[];
  forget(path: string): void;
}

function shardOf(path: string): number {
  let sum = 0;
  for (let index = 0; index < path.length; index++) sum += path.charCodeAt(index);
  return sum % SHARDS;
}

export const noteCacheOf = (root: string, run: Run): NoteCache =>
  run.once(`note-cache:${root}`, () => openNoteCache(root, run));

function openNoteCache(root: string, run: Run): NoteCache {
  const nameOf = (shard: number): string => `notes/${digest(root)}/${shard}`;
  const salt = digest(JSON.stringify([BUILD, run.config.secrets])).slice(0, 8);
  const shards = new Map<number, Map<string, CachedNote>>();
  const shard = (index: number): Map<string, CachedNote> =>
    remember(
      shards,
      index,
      () => new Map(run.cache.read<CachedNote[]>(nameOf(index))?.map((entry) => [entry.path, entry])),
    );
  const results = new Map<string, { entry: CachedNote | undefined }>();

  function store(path: string, entry: CachedNote | undefined): void {
    const entries = shard(shardOf(path));
    if (entry) entries.set(path, entry);
    else if (!entries.delete(path)) return;
    run.cache.write(nameOf(shardOf(path)), () => [...entries.values()]);
  }

  function read(found: Found): CachedNote | undefined {
    const path = run.redact(found.path);
    const stats = fs.statSync(found.file);
    const stamp = `${salt} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const known = shard(shardOf(path)).get(path);
    if (known?.stamp === stamp) return known;
    store(path, undefined);
    const note = parseNote(readNoteText(found.file, stats), run.redact);
    const entry = note && {
      path,
      stamp: Date.now() - stats.ctimeMs > SETTLED_MS ? stamp : "",
      modified: stats.mtimeMs,
      note,
    };
    store(path, entry);
    return entry;
  }

  return {
    read: (found) => remember(results, found.file, () => ({ entry: read(found) })).entry,
    stored: () => Array.from({ length: SHARDS }, (_, index) => [...shard(index).values()]).flat(),
    forget: (path) => store(path, undefined),
  };
}
