import fs from "node:fs";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { stampOf } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import { kindOf, ReaderDied, UnreadableDocument } from "../documents/read.ts";
import type { Tools } from "../tools.ts";
import type { ParsedNote } from "./parse.ts";
import { parseNote } from "./parse.ts";
import { readNoteText } from "./read.ts";
import { type VaultSettings, vaultOf } from "./vault.ts";
import type { NoteFile } from "./walk.ts";

/** A file this fresh could change again within the same tick of a coarse clock, unseen. */
const SETTLED_MS = 2000;
/** A file time this far ahead is a wrong clock's. It would make every real edit look old. */
const FAR_AHEAD_MS = 90 * DAY;

export interface CachedNote extends ParsedNote {
  path: string;
  modified: number;
  /** Where it really lies, when a symbolic link led to it. */
  target?: string;
  /** Why a document has no text. */
  unreadable?: string;
  /** How many times in a row its reader died or ran out of time. */
  failures?: number;
}

/** What a run may still spend on reading PDFs and the like. Without a limit, a folder of them would outlast the scheduler's. */
export interface DocumentTime {
  leftMs: number;
}
export class NotReadYet extends Error {}

/** The parsed notes of one root. An unchanged note is not read again, and all serve as the last good copy when the root vanishes. */
export class NoteCache {
  /** By the digest of each path, as a path can hold a secret. */
  private readonly table: CacheTable<CachedNote>;
  /** What this run has read, for the agents that share the root. Null is a private note. */
  private readonly results = new Map<string, CachedNote | null>();
  private readonly settingsDigests = new Map<VaultSettings, string>();
  private readonly isObsidian: boolean;
  private readonly documentTime: DocumentTime;
  private readonly redact: Redact;
  private readonly forgotten: Tools["forgotten"];

  constructor(root: string, isObsidian: boolean, documentTime: DocumentTime, { cache, clean, forgotten }: Tools) {
    this.forgotten = forgotten;
    this.table = cache.table(`notes-${digest(root)}`);
    this.isObsidian = isObsidian;
    this.documentTime = documentTime;
    this.redact = clean.redact;
  }

  /** A document whose reader keeps failing goes last, so that it cannot use up the time of the others. */
  inReadingOrder(files: NoteFile[]): NoteFile[] {
    const failuresOf = ({ path }: NoteFile): number => (kindOf(path) && this.table.last(digest(path))?.failures) || 0;
    return [...groupBy(files, failuresOf)].sort(([a], [b]) => a - b).flatMap(([, group]) => group);
  }

  /** Undefined for a private note, which is never stored. Throws when the file cannot be read. */
  read(file: NoteFile, settings: VaultSettings): CachedNote | undefined {
    return remember(this.results, file.path, () => this.readUnlessUnchanged(file, settings)) ?? undefined;
  }

  private readUnlessUnchanged(found: NoteFile, settings: VaultSettings): CachedNote | null {
    const { path, file, target } = found;
    const id = digest(path);
    const stats = fs.statSync(file);
    const isObsidian = found.inInnerVault ?? this.isObsidian;
    const { vault, inVault } = vaultOf(path, settings);
    const ofSettings = remember(this.settingsDigests, vault, () => digest(JSON.stringify([vault.base, vault.tasks])));
    const basis = `${stampOf(stats)} ${isObsidian} ${target} ${ofSettings}`;
    const unchanged = this.table.get(id, basis);
    if (unchanged) return unchanged;
    if (kindOf(file) && this.documentTime.leftMs <= 0) throw new NotReadYet();

    const failures = this.table.last(id)?.failures ?? 0;
    // What was stored goes first, as the note may turn out to be private or unreadable.
    this.table.delete(id);
    const modified = stats.mtimeMs > stats.ctimeMs + FAR_AHEAD_MS ? 0 : stats.mtimeMs;
    const where = { path: this.redact(path), target, modified };
    const isSettled = Date.now() - stats.ctimeMs > SETTLED_MS;
    const started = performance.now();
    try {
      const source = { file: this.redact(inVault), settings: vault.tasks };
      const note = parseNote(readNoteText(file, stats), this.redact, isObsidian, source);
      if (note && this.forgotten.mayBeIn(file)) return { ...note, ...where };
      return note ? this.table.set(id, isSettled ? basis : undefined, { ...note, ...where }) : null;
    } catch (error) {
      if (!(error instanceof UnreadableDocument)) throw error;
      const empty = { ...where, text: "", unreadable: this.redact(error.message) };
      if (error instanceof ReaderDied) return this.table.set(id, undefined, { ...empty, failures: failures + 1 });
      return this.table.set(id, isSettled ? basis : undefined, empty);
    } finally {
      if (kindOf(file)) this.documentTime.leftMs -= performance.now() - started;
    }
  }

  stored(): CachedNote[] {
    return this.table.ids().flatMap((id) => this.table.last(id) ?? []);
  }

  forget(path: string): void {
    this.table.delete(digest(path));
  }

  /** Forgets the notes of a scope that are not among its files any more. */
  forgetGone(files: NoteFile[], isInScope: (note: CachedNote) => boolean): void {
    const present = new Set(files.map(({ path }) => digest(path)));
    for (const id of this.table.ids().filter((one) => !present.has(one))) {
      const note = this.table.last(id);
      if (note && isInScope(note)) this.table.delete(id);
    }
  }
}
