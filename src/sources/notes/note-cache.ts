import fs from "node:fs";
import type { Cache } from "../../base/files/cache.ts";
import { type FileTimes, stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { remember } from "../../base/memo.ts";
import { type PackedText, utf8Of } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { kindOf, UnreadableDocument } from "../documents/read.ts";
import type { Tools } from "../tools.ts";
import { type Helper, startHelper } from "./helper.ts";
import { indexOfShard, toStored } from "./note-index.ts";
import type { Note } from "./parse.ts";
import { noteOf, parseNote } from "./parse.ts";
import { readNoteText } from "./read.ts";
import { type CachedNote, cachedNote, fromShard, type Shard, toShard } from "./shard.ts";
import type { Found } from "./walk.ts";

/** A root's notes are spread over this many files, so that one edit rewrites few of them. */
const SHARDS = 16;

/** What a run may still spend on reading PDFs and the like. Without a limit, a folder of them would outlast the scheduler's. */
export interface DocumentTime {
  leftMs: number;
}

export class NotReadYet extends Error {}

/** The parsed notes of one root. An unchanged note is not read again, and all serve as the last good copy when the root vanishes. */
export interface NoteCache {
  /** Says which notes are about to be read, in order, so that a second core can start on the new ones. */
  expect(files: Found[]): void;
  /** Says that they have been read, so that it can go on to their search terms. */
  finish(): void;
  /** Undefined for a private note, which is never stored. Throws when the file cannot be read. */
  read(found: Found): CachedNote | undefined;
  stored(): CachedNote[];
  forget(path: string): void;
  /** The search index of the stored notes, in parts, by the digest of each text. */
  index(): Map<string, TermCounts>[];
}

function shardOf(path: string): number {
  let sum = 0;
  for (let index = 0; index < path.length; index++) sum += path.charCodeAt(index);
  return sum % SHARDS;
}

function loadShard(name: string, cache: Cache, stamp: string): Map<string, CachedNote> {
  const { data, body = Buffer.of() } = cache.open<Shard>(name) ?? {};
  const entries = new Map<string, CachedNote>();
  // What other code stored is still a last good copy.
  for (const entry of data ? fromShard(data, body) : [])
    entries.set(entry.path, data?.stamp === stamp ? entry : { ...entry, stamp: 0 });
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
  let helper: Helper | undefined;
  const fresh: PackedText[] = [];
  const termsOf = (text: PackedText): TermCounts => helper?.counted(text) ?? tools.countTerms(utf8Of(text));

  const indexName = (number: number): string => `${folder}/${number}.terms`;
  const indexes = new Map<number, ReturnType<typeof indexOfShard>>();
  const indexOf = (number: number): ReturnType<typeof indexOfShard> =>
    remember(indexes, number, () =>
      indexOfShard(
        indexName(number),
        [...(shards[number]?.values() ?? [])].map(({ text }) => text),
        cache,
        termsOf,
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
    cache.write(`${folder}/${shardOf(path)}`, () => toShard([...entries.values()], shardStamp));
  }

  const parse = ({ file, inInnerVault }: Found, stats: fs.Stats): Note | undefined =>
    parseNote(readNoteText(file, stats), clean.redact, inInnerVault ?? isObsidian);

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

  /** What was stored goes first, also when the note turns out to be private or unreadable. */
  function replace(found: Found, stats: FileTimes, make: () => Note | undefined): CachedNote | null {
    const path = clean.redact(found.path);
    store(path, undefined);
    const parsed = make();
    if (!parsed) return null;
    const entry = cachedNote({ path, target: found.target }, stats, { ...parsed, inInnerVault: found.inInnerVault });
    store(path, entry);
    fresh.push(entry.text);
    return entry;
  }

  function read(found: Found): CachedNote | null {
    const { file } = found;
    const ready = helper?.take(found.path);
    if (ready) return replace(found, ready.stats, () => noteOf(ready.stripped, clean.redact));
    const stats = fs.statSync(file);
    const known = shard(found.path).get(found.path);
    const isInSamePlace = known?.target === found.target && known?.note.inInnerVault === found.inInnerVault;
    if (known?.stamp === stampOf(stats) && isInSamePlace) return known;
    return replace(found, stats, () => (kindOf(file) ? parseDocument(found, stats) : parse(found, stats)));
  }

  return {
    expect(files) {
      const isNew = ({ path, file }: Found): boolean =>
        !shard(path).get(path)?.stamp && !results.has(path) && !kindOf(file);
      helper ??= startHelper(files.filter(isNew), isObsidian);
    },
    finish: () => helper?.count(fresh.splice(0)),
    read: (found) => remember(results, found.path, () => read(found)) ?? undefined,
    stored: () => shards.flatMap((entries) => [...entries.values()]),
    forget: (path) => store(path, undefined),
    index() {
      for (const number of filled()) updateIndex(number);
      return filled().map((number) => indexOf(number).index);
    },
  };
}
