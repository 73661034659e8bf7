import fs from "node:fs";
import { causeOf, Fault } from "../../base/errors.ts";
import { openMemoCache } from "../../base/files/memo-cache.ts";
import { realPath } from "../../base/files/paths.ts";
import { digest } from "../../base/hash.ts";
import type { Section, Skipped, Stale, Warning } from "../../base/item.ts";
import { type Memo, oncePerOptions, remember } from "../../base/memo.ts";
import { MALFORMED } from "../../base/text/decode.ts";
import { compareText, composed } from "../../base/text/strings.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";
import { iso } from "../../base/time/zone.ts";
import type { Tools } from "../tools.ts";
import type { Commits } from "./git.ts";
import { commitsUnder } from "./git.ts";
import type { NoteCache } from "./note-cache.ts";
import { NotReadYet, openNoteCache } from "./note-cache.ts";
import type { NoteFacts } from "./parse.ts";
import type { CachedNote } from "./shard.ts";
import { readVaultSettings, type VaultSettings, withInnerVaults } from "./vault.ts";
import { type Scope, TooManyFiles, walk } from "./walk.ts";

export interface Folder {
  notes: CachedNote[];
  /** It changes whenever `notes` do. */
  digest(): string;
  /** The paths of documents that we do not read. */
  documents: string[];
  settings: VaultSettings;
  skipped: Skipped[];
  warnings: Warning[];
  stale: Stale[];
}

interface LastRead {
  at: number;
  /** Tells the folder from another that took its place, such as the mount point under an unmounted drive. */
  identity: string;
  settings: VaultSettings;
}

/** How a folder's skipped notes are reported: `source` starts their ids. */
interface Labels {
  source: string;
  section: Section;
}

export interface Folders {
  /** The notes in a scope or, when its root cannot be read, the last good ones. */
  read(scope: Scope, labels: Labels): Folder;
  commitsUnder(root: string): Commits;
  /** Where embedded passages lie in their notes. */
  passages: Memo;
  /** The search index of the roots that were read, by the digest of each note's text. */
  index(): Map<string, TermCounts>;
  /** The private notes met so far. No payload, stats or cache may name them. */
  privateNotes: Map<string, PrivateNote>;
  /** Takes a note out of the cache of every root that could hold it, read in this run or not. */
  forget(note: PrivateNote): void;
}

export interface PrivateNote {
  /** Its absolute path by way of its root, and its real path. */
  place: string;
  file: string;
}

type Progress = (message: string) => void;

const lastReadName = (root: string): string => `notes/${digest(root)}/root`;

const isBare = (root: string): boolean => fs.readdirSync(root).every((entry) => entry.startsWith("."));

interface FolderOptions {
  progress?: Progress;
  documentSeconds?: number;
}

/** Scopes with the same root share one read of each note. */
export function openFolders({ progress, documentSeconds = 45 }: FolderOptions, tools: Tools): Folders {
  const settingsOf = oncePerOptions(readVaultSettings);
  const documentTime = { leftMs: 1000 * documentSeconds };
  const noteCaches = new Map<string, NoteCache>();
  const noteCacheOf = (root: string): NoteCache =>
    remember(noteCaches, root, () =>
      openNoteCache(root, { isObsidian: settingsOf(root).isObsidian, documentTime }, tools),
    );
  const privateNotes = new Map<string, PrivateNote>();
  const innerVaults: Reader["innerVaults"] = new Map();
  return {
    privateNotes,
    passages: openMemoCache("passages", tools.cache, { isComplete: false }),
    index() {
      const all = new Map<string, TermCounts>();
      for (const part of [...noteCaches.values()].flatMap((notes) => notes.index()))
        part.forEach((counts, digest) => void all.set(digest, counts));
      return all;
    },
    commitsUnder: oncePerOptions((root: string) => commitsUnder(root, tools.cache)),
    read: (scope, labels) =>
      readFolder(scope, labels, {
        ...tools,
        progress,
        privateNotes,
        innerVaults,
        settings: settingsOf(scope.root),
        noteCache: noteCacheOf(scope.root),
      }),
    forget({ place, file }) {
      for (const absolute of new Set([place, file])) {
        for (let end = absolute.lastIndexOf("/"); end > 0; end = absolute.lastIndexOf("/", end - 1)) {
          const root = absolute.slice(0, end);
          if (tools.cache.read(lastReadName(root))) noteCacheOf(root).forget(composed(absolute.slice(end + 1)));
        }
      }
    },
  };
}

interface Reader extends Tools, Pick<Folders, "privateNotes"> {
  settings: VaultSettings;
  /** By root, the settings of all the vaults that have been met below it. */
  innerVaults: Map<string, NonNullable<VaultSettings["inner"]>>;
  noteCache: NoteCache;
  progress?: Progress;
}

function readFolder(
  scope: Scope,
  { source, section }: Labels,
  { clock, cache, clean, settings, innerVaults, noteCache, privateNotes, progress }: Reader,
): Folder {
  const { root } = scope;
  const name = lastReadName(root);
  const last = cache.read<LastRead>(name)?.data;
  const inner = remember(innerVaults, root, () => ({ ...last?.settings.inner }));
  const realRoot = realPath(root);
  // Other agents share this cache, and may see what this one may not.
  const inScope = (notes: CachedNote[]): CachedNote[] =>
    notes.filter(({ path, target = `${realRoot}/${path}` }) => scope.wantsFile(path) && !scope.refuses?.(target));
  const folder: Omit<Folder, "digest"> = { notes: [], documents: [], skipped: [], warnings: [], stale: [], settings };
  const skip = (path: string, reason: string, message?: string): void => {
    folder.skipped.push({ id: `${source}:${clean.redact(path)}`, section, reason });
    if (message) folder.warnings.push({ source, path: clean.redact(path), message: `skipped: ${message}` });
  };

  try {
    const { dev, ino, birthtimeMs } = fs.statSync(root);
    const identity = `${dev} ${ino} ${birthtimeMs}`;
    const { files, documents, vaults, unread } = walk(scope);
    if (last?.identity !== identity && isBare(root) && inScope(noteCache.stored()).length > 0) {
      throw new Fault("it is empty, and not the folder that held the notes. Mount its drive, or put a file in it.");
    }
    folder.settings = withInnerVaults(settings, root, vaults);
    folder.documents = documents.map(clean.redact);
    for (const { path, reason, message } of unread) skip(path, reason, message);
    noteCache.expect(files);
    for (const [index, found] of files.entries()) {
      if (index % 500 === 499) progress?.(`Reading ${root}: ${index + 1} of ${files.length} notes`);
      try {
        const entry = noteCache.read(found);
        if (entry) folder.notes.push(entry);
        else privateNotes.set(found.file, { place: `${root}/${found.path}`, file: found.target ?? found.file });
      } catch (error) {
        if (error instanceof NotReadYet) skip(found.path, "not read yet");
        else skip(found.path, "unreadable", causeOf(error));
      }
    }
    noteCache.finish();
    const present = new Set(folder.notes);
    for (const { path } of inScope(noteCache.stored().filter((entry) => !present.has(entry)))) noteCache.forget(path);
    Object.assign(inner, folder.settings.inner);
    cache.write<LastRead>(name, () => ({ data: { at: clock.now, identity, settings: { ...settings, inner } } }));
  } catch (error) {
    const message = error instanceof TooManyFiles ? error.message : `${root}: ${causeOf(error)}`;
    folder.stale.push({ source, since: last ? iso(last.at) : null, message });
    folder.notes = inScope(noteCache.stored()).sort((a, b) => compareText(a.path, b.path));
    folder.settings = { ...settings, ...last?.settings };
  }
  for (const { path, note } of folder.notes) if (note.unreadable) skip(path, "unreadable", note.unreadable);
  const notes = folder.notes.filter(({ note }) => !note.unreadable);
  return { ...folder, notes, digest: () => noteCache.digestOf(notes) };
}

/** A warning for a note that is in, though some of its characters are lost. */
export const encodingWarnings = (source: string, path: string, note: NoteFacts): Warning[] =>
  note.malformed ? [{ source, path, message: MALFORMED }] : [];
