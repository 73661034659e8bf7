import fs from "node:fs";
import path from "node:path";
import { causeOf, EVICTED, Fault, TooLarge } from "../../base/errors.ts";
import { isInside, LINK_LEAVES, realPath } from "../../base/files/paths.ts";
import { compareText, composed } from "../../base/text/strings.ts";
import type { Refusal } from "./access.ts";
import { isVault } from "./vault.ts";

const MAX_FILES = 200_000;

export class TooManyFiles extends TooLarge {}

export interface NoteFile {
  /** Below the root, with forward slashes, in Unicode NFC. */
  path: string;
  file: string;
  /** Where it really lies, when a symbolic link led to it. */
  target?: string;
  /** It lies in an Obsidian vault that is below the root. */
  inInnerVault?: true;
}

/** A file or, with a trailing slash, a folder that was not read. */
export interface Unread {
  path: string;
  reason: "hidden" | "symlink" | "evicted" | "unreadable" | "draft" | "not read yet" | Refusal;
  message?: string;
}

export interface Scope {
  root: string;
  followSymlinks: boolean;
  wantsFile(path: string): boolean;
  wantsFolder(path: string): boolean;
  /** Asked about the files that it does not want. These are listed by path, and not read. */
  listsFile?(path: string): boolean;
  excludes?(path: string): boolean;
  /** Asked about the real path of each file, and of each folder with a slash after it. */
  refuses?(realPath: string): Refusal | undefined;
}

const REFUSED_ROOT = "lies in another agent's memory or in the inbox. To share it, make it a docs root of this agent.";

/** Folders that hold an app's own files and never a note. */
const APP_FOLDERS = /^(?:\.git|\.obsidian|\.boot-payload|\.stfolder|node_modules)$/;

/** It lies at the top of a wiki that a model writes, and tells that wiki's `drafts/` from any other. */
export const WIKI_RECORDS = ".wiki-build.json";

const isInDrafts = (real: string): boolean =>
  real.includes("/drafts") &&
  [...real.matchAll(/\/drafts(?=\/|$)/g)].some(({ index }) => fs.existsSync(`${real.slice(0, index)}/${WIKI_RECORDS}`));

export const everythingIn = (root: string, followSymlinks = false): Scope => ({
  root,
  followSymlinks,
  wantsFile: () => true,
  wantsFolder: () => true,
});

export interface Walked {
  files: NoteFile[];
  documents: string[];
  /** The absolute paths of the folders that were entered. */
  folders: string[];
  /** The vaults and graphs below the root, each with a trailing slash. */
  vaults: string[];
  unread: Unread[];
}

/** Lists a root's files in path order. Throws when the root itself cannot be read. */
export function walk(scope: Scope): Walked {
  const realRoot = fs.realpathSync.native(scope.root);
  const files: NoteFile[] = [];
  const unread: Unread[] = [];
  const documents: string[] = [];
  const folders: string[] = [];
  const vaults: string[] = [];
  const obsidianVaults: string[] = [];
  const entered = new Set<string>();
  let seen = 0;
  let linksAbove = 0;

  /** A link may not lead out of the root, or to a file that the scope leaves out, such as a .env. */
  function mayFollow(real: string, isFolder: boolean): boolean {
    if (scope.followSymlinks) return true;
    const target = path.relative(realRoot, real).normalize("NFC");
    const isNote = isFolder || /\.(?:md|markdown|txt)$/i.test(target);
    return isInside(realRoot, real) && isNote && !/(?:^|\/)\./.test(target) && !scope.excludes?.(target);
  }

  function visitFile(name: string, file: string, prefix: string, linked: boolean): void {
    const evicted = /^\.(.+)\.icloud$/.exec(name)?.[1];
    const relative = prefix + (evicted ?? name);
    if (name.startsWith(".") && !evicted) return;
    if (!scope.wantsFile(relative)) {
      if (!linked && scope.listsFile?.(relative)) documents.push(relative);
      return;
    }
    const real = linked ? realPath(file) : file;
    const refusal = scope.refuses?.(real);
    if (evicted) unread.push({ path: relative, reason: "evicted", message: causeOf({ code: EVICTED }) });
    else if (linked && !mayFollow(real, false))
      unread.push({ path: relative, reason: "symlink", message: LINK_LEAVES });
    else if (refusal) unread.push({ path: relative, reason: refusal });
    else if (linked && isInDrafts(real)) unread.push({ path: relative, reason: "draft" });
    else {
      const inInnerVault = obsidianVaults.some((vault) => relative.startsWith(vault)) || undefined;
      files.push({ path: relative, file, target: linked || linksAbove > 0 ? real : undefined, inInnerVault });
    }
  }

  function visitFolder(name: string, folder: string, prefix: string, linked: boolean): void {
    if (APP_FOLDERS.test(name) || !scope.wantsFolder(prefix + name)) return;
    const relative = `${prefix}${name}/`;
    const real = linked ? realPath(folder) : folder;
    const refusal = scope.refuses?.(`${real}/`);
    if (name.startsWith(".")) unread.push({ path: relative, reason: "hidden" });
    else if (linked && !mayFollow(real, true)) unread.push({ path: relative, reason: "symlink", message: LINK_LEAVES });
    else if (refusal) unread.push({ path: relative, reason: refusal });
    else if (isInDrafts(real)) unread.push({ path: relative, reason: "draft" });
    else if (!linked) visit(real, relative);
    else if (!entered.has(real) && !isInside(real, folder)) {
      entered.add(real);
      linksAbove++;
      visit(real, relative);
      linksAbove--;
    }
  }

  function visit(folder: string, prefix: string): void {
    const entries = fs.readdirSync(folder, { withFileTypes: true });
    folders.push(folder);
    const has = (wanted: string): boolean => prefix !== "" && entries.some(({ name }) => name === wanted);
    if (has(".obsidian")) obsidianVaults.push(prefix);
    if ((has(".obsidian") || has("logseq")) && isVault(folder)) vaults.push(prefix);
    seen += entries.length;
    if (seen > MAX_FILES)
      throw new TooManyFiles(`${scope.root} holds over 200,000 files. Choose a smaller root, or exclude folders.`);
    for (const entry of entries) {
      const [name, file, linked] = [composed(entry.name), `${folder}/${entry.name}`, entry.isSymbolicLink()];
      try {
        const isFolder = (linked ? fs.statSync(file, { throwIfNoEntry: false }) : entry)?.isDirectory();
        (isFolder ? visitFolder : visitFile)(name, file, prefix, linked);
      } catch (error) {
        if (error instanceof Fault) throw error;
        unread.push({ path: prefix + name + (linked ? "" : "/"), reason: "unreadable", message: causeOf(error) });
      }
    }
  }

  const refusal = scope.refuses?.(path.join(realRoot, "/"));
  if (refusal) unread.push({ path: "", reason: refusal, message: `${scope.root} ${REFUSED_ROOT}` });
  else if (isInDrafts(realRoot)) unread.push({ path: "", reason: "draft" });
  else visit(realRoot, "");
  const byPath = (a: { path: string }, b: { path: string }): number => compareText(a.path, b.path);
  return {
    files: files.sort(byPath),
    documents: documents.sort(compareText),
    folders,
    vaults,
    unread: unread.sort(byPath),
  };
}
