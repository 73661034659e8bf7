/** Every command that changes a wiki does so in one operation, which can be committed and taken back. */

import fs from "node:fs";
import path from "node:path";
import { Fault } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { withLock } from "../../base/files/lock.ts";
import { makePrivateFolder } from "../../base/files/out-of-git.ts";
import { realPath } from "../../base/files/paths.ts";
import { listFolder, readBytes } from "../../base/files/read.ts";
import { readStored, writeState } from "../../base/files/state.ts";
import { sha256 } from "../../base/hash.ts";
import { shorten } from "../../base/text/strings.ts";
import { commitFiles, requireRepository } from "./git.ts";
import { folderAt } from "./pages.ts";

const MOST_UNDONE = 20;

/** Paths are from the wiki's folder. */
export interface Operation {
  root: string;
  write(file: string, data: string | Buffer): void;
  remove(file: string): void;
  /** For a file that `apply` changes in some other way. */
  edit(file: string, apply: (absolute: string) => void): void;
  /** For a file that is committed with the rest, and that `undo` leaves as it is. */
  touched(file: string): void;
}

export interface Committed {
  /** The id of the commit that `--commit` made. */
  commit?: string;
}

interface Change {
  before: Buffer | undefined;
  /** The hash of what the operation left. Undefined when it left no file. */
  after: string | undefined;
}

/** What each file held before is the next `size` bytes of the body. A file that was new has no size. */
interface Journal {
  name: string;
  files: { file: string; size?: number; after?: string }[];
}

/** What belongs to this copy of the wiki, and not in git. */
export const localFolder = (root: string): string => path.join(root, ".boot-payload", "wiki");

const journalsIn = (root: string): string[] =>
  listFolder(path.join(localFolder(root), "undo"))
    .filter((name) => /^\d+\.journal$/.test(name))
    .map((name) => path.join(localFolder(root), "undo", name));

const hashOf = (bytes: Buffer | undefined): string | undefined => bytes && sha256(bytes);

function put(root: string, file: string, data: string | Buffer | undefined): void {
  const absolute = path.join(root, file);
  if (data !== undefined) {
    writeAtomic({ file: realPath(absolute), data, mode: 0o644 });
    return;
  }
  fs.rmSync(absolute, { force: true });
  const isEmpty = (folder: string): boolean => fs.existsSync(folder) && listFolder(folder).length === 0;
  for (let folder = path.dirname(file); !/^(?:\.|raw|wiki)$/.test(folder); folder = path.dirname(folder))
    if (isEmpty(path.join(root, folder))) fs.rmdirSync(path.join(root, folder));
}

function saveJournal(root: string, name: string, changes: Map<string, Change>): void {
  if (changes.size === 0) return;
  const earlier = journalsIn(root);
  const number = Number.parseInt(path.basename(earlier.at(-1) ?? "0"), 10) + 1;
  const journal: Journal = {
    name,
    files: [...changes].map(([file, { before, after }]) => ({ file, size: before?.length, after })),
  };
  const body = Buffer.concat([...changes.values()].flatMap(({ before }) => before ?? []));
  writeState(path.join(localFolder(root), "undo", `${String(number).padStart(9, "0")}.journal`), journal, { body });
  for (const old of earlier.slice(0, 1 - MOST_UNDONE)) fs.rmSync(old);
}

function locked<Result>(
  folder: string,
  commit: boolean | undefined,
  work: (root: string) => Promise<Result> | Result,
): Promise<Result> {
  const root = folderAt(folder);
  if (commit) requireRepository(root);
  return withLock(path.join(root, ".boot-payload"), "wiki", () => {
    makePrivateFolder(localFolder(root));
    return work(root);
  });
}

/** `name` is the command as the user would know it, such as `approve Kiln`. */
export function operate<Result extends object>(
  folder: string,
  { name, commit }: { name: string; commit?: boolean },
  work: (operation: Operation) => Promise<Result> | Result,
): Promise<Result & Committed> {
  return locked(folder, commit, async (root) => {
    const changes = new Map<string, Change>();
    const others = new Set<string>();
    const edit: Operation["edit"] = (file, apply) => {
      const absolute = path.join(root, file);
      const { before } = changes.get(file) ?? { before: readBytes(absolute) };
      apply(absolute);
      const after = hashOf(readBytes(absolute));
      if (after === hashOf(before)) changes.delete(file);
      else changes.set(file, { before, after });
    };
    const title = `wiki ${shorten(name, 60)}`;
    let result: Result;
    try {
      result = await work({
        root,
        edit,
        write: (file, data) => edit(file, () => put(root, file, data)),
        remove: (file) => edit(file, () => put(root, file, undefined)),
        touched: (file) => void others.add(file),
      });
    } finally {
      saveJournal(root, title, changes);
    }
    return { ...result, commit: commit ? commitFiles(root, [...changes.keys(), ...others], title) : undefined };
  });
}

export interface Undone extends Committed {
  operation: string;
  files: string[];
}

/** Takes back the last operation. Changes nothing if any of its files was edited since. */
export function undo(folder: string, commit?: boolean): Promise<Undone> {
  return locked(folder, commit, (root) => {
    const last = journalsIn(root).at(-1);
    const stored = last && readStored<Journal>(last);
    if (!last || !stored) throw new Fault(`There is no operation to take back in ${root}.`);
    const { name, files } = stored.data;
    let offset = 0;
    const changes = files.map(({ file, size, after }) => {
      offset += size ?? 0;
      return { file, after, before: size === undefined ? undefined : stored.body.subarray(offset - size, offset) };
    });
    // A file that is as it was before has been put back already, by hand or by an undo that was cut short.
    const edited = changes.filter(
      ({ file, before, after }) => ![after, hashOf(before)].includes(hashOf(readBytes(path.join(root, file)))),
    );
    if (edited.length > 0) {
      const names = edited.map(({ file }) => file).join(", ");
      throw new Fault(
        `\`${name}\` was not taken back, as that would lose an edit to ${shorten(names, 600)}. Revert the edit first.`,
      );
    }
    for (const { file, before } of changes.toReversed()) put(root, file, before);
    fs.rmSync(last);
    const restored = changes.map(({ file }) => file);
    return {
      operation: name,
      files: restored,
      commit: commit ? commitFiles(root, restored, `Undo ${name}`) : undefined,
    };
  });
}
