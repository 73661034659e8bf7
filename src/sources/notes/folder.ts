import fs from "node:fs";
import { causeOf, Fault } from "../../base/errors.ts";
import { digest } from "../../base/hash.ts";
import type { Section, Skipped, Stale, Warning } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import { guessWarning } from "../../base/text/decode.ts";
import { compareText } from "../../base/text/strings.ts";
import { iso } from "../../base/time/zone.ts";
import type { Tools } from "../tools.ts";
import type { NoteCache } from "./note-cache.ts";
import { type CachedNote, openNoteCache } from "./note-cache.ts";
import { readVaultSettings, type VaultSettings } from "./vault.ts";
import { type Scope, TooManyFiles, walk } from "./walk.ts";

export interface Folder {
  notes: CachedNote[];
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

/** Gives the notes in a scope or, when its root cannot be read, the last good ones. */
export type ReadFolder = (scope: Scope, labels: Labels) => Folder;

type Progress = (message: string) => void;

const isBare = (root: string): boolean => fs.readdirSync(root).every((entry) => entry.startsWith("."));

/** Scopes with the same root share one read of each note. */
export function folderReader({ progress }: { progress?: Progress }, tools: Tools): ReadFolder {
  const noteCacheOf = oncePerOptions((root: string) => openNoteCache(root, tools));
  return (scope, labels) => readFolder(scope, labels, { ...tools, noteCache: noteCacheOf(scope.root), progress });
}

function readFolder(
  scope: Scope,
  { source, section }: Labels,
  { clock, cache, clean, noteCache, progress }: Tools & { noteCache: NoteCache; progress?: Progress },
): Folder {
  const { root } = scope;
  const name = `notes/${digest(root)}/root`;
  const last = cache.read<LastRead>(name)?.data;
  const inScope = (notes: CachedNote[]): CachedNote[] => notes.filter(({ path }) => scope.wantsFile(path));
  const folder: Folder = { notes: [], skipped: [], warnings: [], stale: [], settings: readVaultSettings(root) };
  const skip = (path: string, reason: string, message?: string): void => {
    folder.skipped.push({ id: `${source}:${clean.redact(path)}`, section, reason });
    if (message) folder.warnings.push({ source, path: clean.redact(path), message: `skipped: ${message}` });
  };

  try {
    const { dev, ino, birthtimeMs } = fs.statSync(root);
    const identity = `${dev} ${ino} ${birthtimeMs}`;
    const { files, unread } = walk(scope);
    if (last?.identity !== identity && isBare(root) && inScope(noteCache.stored()).length > 0) {
      throw new Fault("it is empty, and not the folder that held the notes. Mount its drive, or put a file in it.");
    }
    for (const { path, reason, message } of unread) skip(path, reason, message);
    for (const [index, found] of files.entries()) {
      if (index % 500 === 499) progress?.(`Reading ${root}: ${index + 1} of ${files.length} notes`);
      try {
        const entry = noteCache.read(found);
        if (entry) folder.notes.push(entry);
      } catch (error) {
        skip(found.path, "unreadable", causeOf(error));
      }
    }
    const present = new Set(folder.notes);
    for (const { path } of inScope(noteCache.stored().filter((entry) => !present.has(entry)))) noteCache.forget(path);
    cache.write<LastRead>(name, () => ({ data: { at: clock.now, identity, settings: folder.settings } }));
  } catch (error) {
    const message = error instanceof TooManyFiles ? error.message : `${root}: ${causeOf(error)}`;
    folder.stale.push({ source, since: last ? iso(last.at) : null, message });
    folder.notes = inScope(noteCache.stored()).sort((a, b) => compareText(a.path, b.path));
    folder.settings = last?.settings ?? folder.settings;
  }
  return folder;
}

/** A warning for a note that is in, but whose characters may have been misread. */
export const encodingWarnings = (source: string, { path, note }: CachedNote): Warning[] =>
  note.guessed ? [{ source, path, message: guessWarning(note.guessed) }] : [];
