import fs from "node:fs";
import { causeOf, Fault } from "../../errors.ts";
import type { Section, Skipped, Stale, Warning } from "../../item.ts";
import { readVaultSettings, type VaultSettings } from "../../notes/vault.ts";
import { type Scope, walk } from "../../notes/walk.ts";
import type { Run } from "../../run.ts";
import { digest } from "../../store/files.ts";
import { guessWarning } from "../../text/decode.ts";
import { compareText } from "../../text/strings.ts";
import { iso } from "../../time/zone.ts";
import { type CachedNote, noteCacheOf } from "./note-cache.ts";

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

/** The notes in a scope or, when its root cannot be read, the last good ones. `source` starts their ids. */
export function readFolder(scope: Scope, { source, section }: { source: string; section: Section }, run: Run): Folder {
  const { root } = scope;
  const cache = noteCacheOf(root, run);
  const name = `notes/${digest(root)}/root`;
  const last = run.cache.read<LastRead>(name)?.data;
  const known = (among = cache.stored()): CachedNote[] => among.filter(({ path }) => scope.wantsFile(path));
  const folder: Folder = { notes: [], skipped: [], warnings: [], stale: [], settings: readVaultSettings(root) };
  const skip = (path: string, reason: string, message?: string): void => {
    folder.skipped.push({ id: `${source}:${run.redact(path)}`, section, reason });
    if (message) folder.warnings.push({ source, path: run.redact(path), message: `skipped: ${message}` });
  };

  try {
    const { dev, ino, birthtimeMs } = fs.statSync(root);
    const identity = `${dev} ${ino} ${birthtimeMs}`;
    const { files, passed } = walk(scope);
    const isBare = (): boolean => fs.readdirSync(root).every((entry) => entry.startsWith("."));
    if (last?.identity !== identity && isBare() && known().length > 0) {
      throw new Fault("it is empty, and not the folder that held the notes. Mount its drive, or put a file in it.");
    }
    for (const { path, reason, message } of passed) skip(path, reason, message);
    for (const [index, found] of files.entries()) {
      if (index % 500 === 499) run.progress?.(`Reading ${root}: ${index + 1} of ${files.length} notes`);
      try {
        const entry = cache.read(found);
        if (entry) folder.notes.push(entry);
      } catch (error) {
        skip(found.path, "unreadable", causeOf(error));
      }
    }
    const present = new Set(folder.notes);
    for (const { path } of known(cache.stored().filter((entry) => !present.has(entry)))) cache.forget(path);
    run.cache.write<LastRead>(name, () => ({ data: { at: run.now, identity, settings: folder.settings } }));
  } catch (error) {
    const message =
      error instanceof Fault && error.message.startsWith(root) ? error.message : `${root}: ${causeOf(error)}`;
    folder.stale.push({ source, since: last ? iso(last.at) : null, message });
    folder.notes = known().sort((a, b) => compareText(a.path, b.path));
    folder.settings = last?.settings ?? folder.settings;
  }
  return folder;
}

/** A warning for a note that is in, but whose characters may have been misread. */
export const encodingWarnings = (source: string, { path, note }: CachedNote): Warning[] =>
  note.guessed ? [{ source, path, message: guessWarning(note.guessed) }] : [];
