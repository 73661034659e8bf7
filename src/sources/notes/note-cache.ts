import fs from "node:fs";
import type { Cache } from "../../base/files/cache.ts";
import { stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { remember } from "../../base/memo.ts";
import { type PackedText, pack } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { DAY } from "../../base/time/zone.ts";
import { kindOf, UnreadableDocument } from "../documents/read.ts";
import type { Tools } from "../tools.ts";
import { indexOfShard, toStored } from "./note-index.ts";
import type { Note, NoteFacts } from "./parse.ts";
import { parseNote, readNoteText } from "./parse.ts";
import type { Found } from "./walk.ts";

/** A root's notes are spread over this many files, so that one edit rewrites few of them. */
const SHARDS = 16;
/** A file this fresh could change again within the same tick of a coarse clock, unseen. */
const SETTLED_MS = 2000;
/** A file time this far ahead is a wrong clock's. It would make every real edit look old. */
const FAR_AHEAD_MS = 90 * DAY;

/** What a run may still spend on reading PDFs and the like. Without a limit, a folder of them would outlast the scheduler's. */
export interface DocumentTime {
  leftMs: number;
}

export class NotReadYet extends Error {}

export interface CachedNote {
  path: string;
  /** The file's stamp, or 0 when it must be read again anyway. */
  stamp: number;
  modified: number;
  note: NoteFacts;
  text: PackedText;
  /** Where it really lies, when a symbolic link led to it. */
  target?: string;
}

/** A note in a shard. Its text is the next `size` bytes of the shard's body. */
type Row = [
  path: string,
  stamp: number,
  modified: number,
  note: NoteFacts,
  size: number,
  length: number,
  digest: string,
  target?: string,
];

interface Shard {
  stamp: string;
  rows: Row[];
}

/** The parsed notes of one root. An unchanged note is not read again, and all serve as the last good copy when the root vanishes. */
export interface NoteCache {
  /** Undefined for a private note, which is never stored. Throws when the file cannot be read. */
  read(found: Found): CachedNote | undefined;
  stored(): CachedNote[];
  forget(path: string): void;
  /** The search index of the stored notes, by the digest of each text. */
  index(): [digest: string, counts: TermCounts][];
}

function shardOf(path: string): number {
  let sum = 0;
  for (let index = 0; index < path.length; index++) sum += path.charCodeAt(index);
  return sum % SHARDS;
}

function toRow({ path, stamp, modified, note, text, target }: CachedNote): Row {
  const row: Row = [path, stamp, modified, note, text.bytes.length, text.length, text.digest];
  if (target) row.push(target);
  return row;
}

function loadShard(name: string, cache: Cache, stamp: string): Map<string, CachedNote> {
  const { data, body = Buffer.of() } = cache.read<Shard>(name) ?? {};
  // What other code stored is still a last good copy.
  const isCurrent = data?.stamp === stamp;
  const entries = new Map<string, CachedNote>();
  let offset = 0;
  for (const [path, fileStamp, modified, note, size, length, digest, target] of data?.rows ?? []) {
    const text = { bytes: body.subarray(offset, offset + size), length, digest };
    entries.set(path, { path, stamp: isCurrent ? fileStamp : 0, modified, text, note, target });
    offset += size;
  }
  return entries;
}

export function openNoteCache(root: string, isObsidian: boolean, tools: Tools, documentTime: DocumentTime): NoteCache {
  const { cache, clean } = tools;
  // A note reads differently once its folder becomes a vault.
  const shardStamp = `${cache.stamp}${isObsidian ? "+obsidian" : ""}`;
  const folder = `notes/${digest(root)}`;
  const shards = Array.from({ length: SHARDS }, (_, index) => loadShard(`${folder}/${index}`, cache, shardStamp));
  const shard = (path: string): Map<string, CachedNote> => shards[shardOf(path)] as Map<string, CachedNote>;
  const results = new Map<string, CachedNote | null>();

  const indexName = (number: number): string => `${folder}/${number}.terms`;
  const indexes = new Map<number, ReturnType<typeof indexOfShard>>();
  const indexOf = (number: number): ReturnType<typeof indexOfShard> =>
    remember(indexes, number, () =>
      indexOfShard(
        indexName(number),
        [...(shards[number]?.values() ?? [])].map(({ text }) => text),
        tools,
      ),
    );
  const updateIndex = (number: number): void =>
    cache.write(indexName(number), () =>
      indexOf(number).changed ? toStored(indexOf(number).index, cache.stamp) : undefined,
    );
  const filled = (): number[] => [...shards.keys()].filter((number) => shards[number]?.size);
  for (const number of filled()) if (!cache.has(indexName(number))) updateIndex(number);

  function store(path: string, entry: CachedNote | undefined): void {
    const entries = shard(path);
    if (entry) entries.set(path, entry);
    else if (!entries.delete(path)) return;
    indexes.delete(shardOf(path));
    updateIndex(shardOf(path));
    cache.write(`${folder}/${shardOf(path)}`, () => ({
      data: { stamp: shardStamp, rows: [...entries.values()].map(toRow) },
      body: [...entries.values()].map(({ text }) => text.bytes),
    }));
  }

  const parse = ({ file }: Found, stats: fs.Stats): Note | undefined =>
    parseNote(readNoteText(file, stats), clean.redact, isObsidian);

  function parseDocument(found: Found, stats: fs.Stats): Note | undefined {
    if (documentTime.leftMs <= 0) throw new NotReadYet();
    const started = performance.now();
    try {
      return parse(found, stats);
    } catch (error) {
      if (error instanceof UnreadableDocument) return { text: "", unreadable: clean.redact(error.message) };
      throw error;
    } finally {
      documentTime.leftMs -= performance.now() - started;
    }
  }

  function read(found: Found): CachedNote | null {
    const stats = fs.statSync(found.file);
    const stamp = stampOf(stats);
    const known = shard(found.path).get(found.path);
    if (known?.stamp === stamp && known.target === found.target) return known;
    const path = clean.redact(found.path);
    store(path, undefined);
    const parsed = kindOf(found.file) ? parseDocument(found, stats) : parse(found, stats);
    if (!parsed) return null;
    const { text, ...facts } = parsed;
    const entry: CachedNote = {
      path,
      stamp: Date.now() - stats.ctimeMs > SETTLED_MS ? stamp : 0,
      modified: stats.mtimeMs > stats.ctimeMs + FAR_AHEAD_MS ? 0 : stats.mtimeMs,
      text: pack(text),
      target: found.target,
      // Copied through JSON, because a slice of the file's text would keep all of that text in memory.
      note: JSON.parse(JSON.stringify(facts)),
    };
    store(path, entry);
    return entry;
  }

  return {
    read: (found) => remember(results, found.path, () => read(found)) ?? undefined,
    stored: () => shards.flatMap((entries) => [...entries.values()]),
    forget: (path) => store(path, undefined),
    index() {
      for (const number of filled()) updateIndex(number);
      return filled().flatMap((number) => [...indexOf(number).index]);
    },
  };
}
