import fs from "node:fs";
import { type Batch, tryEach } from "../../base/batch.ts";
import type { Cache } from "../../base/files/cache.ts";
import { type FileTimes, stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { remember } from "../../base/memo.ts";
import { withFields } from "../../base/objects.ts";
import { type PackedText, utf8Of } from "../../base/text/packed.ts";
import { lastPart } from "../../base/text/strings.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { kindOf, UnreadableDocument } from "../documents/read.ts";
import type { Tools } from "../tools.ts";
import { type Helper, startHelper } from "./helper.ts";
import type { Loaded } from "./load.ts";
import { indexOfShard, toStored } from "./note-index.ts";
import type { Note } from "./parse.ts";
import { noteOf, parseNote, withStated } from "./parse.ts";
import { readNoteText } from "./read.ts";
import { type CachedNote, cachedNote, digestOfNotes, fromShard, type Shard, toShard } from "./shard.ts";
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
  /** It changes whenever these notes do, and may change with any other that is stored. */
  digestOf(notes: CachedNote[]): string;
  forget(path: string): void;
  /** The search index of the stored notes, in parts, by the digest of each text. */
  index(): Map<string, TermCounts>[];
}

interface ShardState {
  /** Of its own file, and of its search index's. */
  name: string;
  indexName: string;
  /** Of the notes that it holds or has held in this run. One may stand twice. */
  paths: string[];
  /** These two are worked out when they are needed, and dropped at a change. */
  digest?: string;
  terms?: ReturnType<typeof indexOfShard>;
}

function shardOf(path: string): number {
  let sum = 0;
  for (let index = 0; index < path.length; index++) sum += path.charCodeAt(index);
  return sum % SHARDS;
}

function loadShard(name: string, cache: Cache, stamp: string): { notes: CachedNote[]; digest?: string } {
  const stored = cache.open<Shard>(name);
  if (!stored) return { notes: [] };
  const notes = fromShard(stored.data, stored.body);
  // What other code stored is still a last good copy.
  if (stored.data.stamp !== stamp) return { notes: notes.map((entry) => ({ ...entry, stamp: 0 })) };
  return { notes, digest: stored.data.digest };
}

interface NoteCacheOptions {
  isObsidian: boolean;
  documentTime: DocumentTime;
}

export function openNoteCache(root: string, options: NoteCacheOptions, tools: Tools): NoteCache {
  const { isObsidian, documentTime } = options;
  const { cache, clean } = tools;
  // A note reads differently once its folder becomes a vault.
  const stamp = `${cache.stamp}${isObsidian ? "+obsidian" : ""}`;
  const folder = `notes/${digest(root)}`;
  const entries = new Map<string, CachedNote>();
  const shards = Array.from({ length: SHARDS }, (_, number): ShardState => {
    const name = `${folder}/${number}`;
    const { notes, digest } = loadShard(name, cache, stamp);
    for (const entry of notes) entries.set(entry.path, entry);
    return { name, indexName: `${name}.terms`, paths: notes.map(({ path }) => path), digest };
  });
  const notesIn = ({ paths }: ShardState): CachedNote[] =>
    [...new Set(paths)].flatMap((path) => entries.get(path) ?? []);
  const digestOfShard = (shard: ShardState): string => (shard.digest ??= digestOfNotes(notesIn(shard)));
  const results = new Map<string, CachedNote | null>();
  let helper: Helper | undefined;
  const fresh: PackedText[] = [];
  const termsOf = (text: PackedText): TermCounts => helper?.counted(text) ?? tools.countTerms(utf8Of(text));

  function indexOf(shard: ShardState): NonNullable<ShardState["terms"]> {
    shard.terms ??= indexOfShard(
      shard.indexName,
      notesIn(shard).map(({ text }) => text),
      cache,
      termsOf,
    );
    return shard.terms;
  }
  const updateIndex = (shard: ShardState): void =>
    cache.write(shard.indexName, () =>
      indexOf(shard).changed ? toStored(indexOf(shard).index, cache.stamp) : undefined,
    );
  const filled = (): ShardState[] => shards.filter(({ paths }) => paths.length > 0);
  for (const shard of filled()) if (!cache.has(shard.indexName)) updateIndex(shard);

  function store(path: string, entry: CachedNote | undefined): void {
    if (entry) entries.set(path, entry);
    else if (!entries.delete(path)) return;
    const shard = shards[shardOf(path)] as ShardState;
    shard.paths.push(path);
    shard.digest = shard.terms = undefined;
    updateIndex(shard);
    cache.write(shard.name, () => toShard(notesIn(shard), { stamp, digest: digestOfShard(shard) }));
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

  const entryOf = ({ path, target, inInnerVault }: Found, stats: FileTimes, note: Note): CachedNote =>
    cachedNote(
      { path: clean.redact(path), target },
      stats,
      withFields(withStated(note, lastPart(path)), { inInnerVault }),
    );

  function complete(loaded: Batch<Loaded>, files: Found[]): Batch<CachedNote | null> {
    const parsed = tryEach(loaded, ({ stats, stripped }) => ({ stats, note: noteOf(stripped, clean.redact) }));
    return tryEach(parsed, ({ stats, note }, at) => (note ? entryOf(files[at] as Found, stats, note) : null));
  }

  function keep(entry: CachedNote): CachedNote {
    store(entry.path, entry);
    fresh.push(entry.text);
    return entry;
  }

  /** Null for a private note. */
  function read(found: Found): CachedNote | null {
    const { path, file } = found;
    const ready = helper?.take(path);
    if (ready) return keep(ready);
    if (ready === null) {
      store(clean.redact(path), undefined);
      return null;
    }
    const stats = fs.statSync(file);
    const known = entries.get(path);
    const isInSamePlace = known?.target === found.target && known?.note.inInnerVault === found.inInnerVault;
    if (known?.stamp === stampOf(stats) && isInSamePlace) return known;
    // What was stored goes first, as the note may turn out to be private or unreadable.
    store(clean.redact(path), undefined);
    const note = kindOf(file) ? parseDocument(found, stats) : parse(found, stats);
    return note ? keep(entryOf(found, stats, note)) : null;
  }

  return {
    expect(files) {
      const isNew = ({ path, file }: Found): boolean =>
        !entries.get(path)?.stamp && !results.has(path) && !kindOf(file);
      helper ??= startHelper(files.filter(isNew), isObsidian, complete);
    },
    finish: () => helper?.count(fresh.splice(0)),
    read: (found) => remember(results, found.path, () => read(found)) ?? undefined,
    stored: () => [...entries.values()],
    digestOf(notes) {
      // Two paths can be redacted alike, and then only one of the notes is stored.
      const unstored = notes.filter((entry) => entries.get(entry.path) !== entry);
      return digest(
        [...shards.map(digestOfShard), digestOfNotes(unstored), ...notes.map(({ path }) => path)].join("\0"),
      );
    },
    forget: (path) => store(path, undefined),
    index() {
      for (const shard of filled()) updateIndex(shard);
      return filled().map((shard) => indexOf(shard).index);
    },
  };
}
