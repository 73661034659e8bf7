import fs from "node:fs";
import { remember } from "../../maps.ts";
import { type Note, parseNote, readNoteText } from "../../notes/parse.ts";
import type { Found } from "../../notes/walk.ts";
import type { Run } from "../../run.ts";
import { digest, stampOf } from "../../store/files.ts";
import { type PackedText, withPackedText } from "../../text/packed.ts";

/** A root's notes are spread over this many files, so that one edit rewrites few of them. */
const SHARDS = 16;
/** A file this fresh could change again within the same tick of a coarse clock, unseen. */
const SETTLED_MS = 2000;

export interface CachedNote {
  path: string;
  /** The file's stamp, or 0 when it must be read again anyway. */
  stamp: number;
  modified: number;
  note: Note;
  text: PackedText;
}

/** A note in a shard. Its text is the next `size` bytes of the shard's body. */
type Row = [
  path: string,
  stamp: number,
  modified: number,
  note: Omit<Note, "text">,
  size: number,
  length: number,
  digest: string,
];

interface Shard {
  stamp: string;
  rows: Row[];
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

function toRow({ path, stamp, modified, note, text }: CachedNote): Row {
  const fields = Object.keys(note).flatMap((key) => (key === "text" ? [] : [[key, note[key as keyof Note]]]));
  return [path, stamp, modified, Object.fromEntries(fields), text.bytes.length, text.length, text.digest];
}

function loadShard(name: string, run: Run): Map<string, CachedNote> {
  const { data, body = Buffer.of() } = run.cache.read<Shard>(name) ?? {};
  // What other code stored is still a last good copy.
  const isCurrent = data?.stamp === run.stamp;
  const entries = new Map<string, CachedNote>();
  let offset = 0;
  for (const [path, stamp, modified, fields, size, length, digest] of data?.rows ?? []) {
    const text = { bytes: body.subarray(offset, offset + size), length, digest };
    entries.set(path, { path, stamp: isCurrent ? stamp : 0, modified, text, note: withPackedText(fields, text) });
    offset += size;
  }
  return entries;
}

export const noteCacheOf = (root: string, run: Run): NoteCache =>
  run.once(`note-cache:${root}`, () => openNoteCache(root, run));

function openNoteCache(root: string, run: Run): NoteCache {
  const folder = `notes/${digest(root)}`;
  const shards = Array.from({ length: SHARDS }, (_, index) => loadShard(`${folder}/${index}`, run));
  const shard = (path: string): Map<string, CachedNote> => shards[shardOf(path)] as Map<string, CachedNote>;
  const results = new Map<string, CachedNote | null>();

  function store(path: string, entry: CachedNote | undefined): void {
    const entries = shard(path);
    if (entry) entries.set(path, entry);
    else if (!entries.delete(path)) return;
    run.cache.write(`${folder}/${shardOf(path)}`, () => ({
      data: { stamp: run.stamp, rows: [...entries.values()].map(toRow) },
      body: [...entries.values()].map(({ text }) => text.bytes),
    }));
  }

  function read(found: Found): CachedNote | null {
    const stats = fs.statSync(found.file);
    const stamp = stampOf(stats);
    const known = shard(found.path).get(found.path);
    if (known?.stamp === stamp) return known;
    const path = run.redact(found.path);
    store(path, undefined);
    const parsed = parseNote(readNoteText(found.file, stats), run.redact);
    if (!parsed) return null;
    const { text: plain, ...fields } = parsed;
    const bytes = Buffer.from(plain);
    const text = { bytes, length: plain.length, digest: digest(bytes) };
    // Through JSON, as from the cache: a slice of the file's text would keep all of it in memory.
    const note = withPackedText<Row[3]>(JSON.parse(JSON.stringify(fields)), text);
    const entry = {
      path,
      stamp: Date.now() - stats.ctimeMs > SETTLED_MS ? stamp : 0,
      modified: stats.mtimeMs,
      text,
      note,
    };
    store(path, entry);
    return entry;
  }

  return {
    read: (found) => remember(results, found.path, () => read(found)) ?? undefined,
    stored: () => shards.flatMap((entries) => [...entries.values()]),
    forget: (path) => store(path, undefined),
  };
}
