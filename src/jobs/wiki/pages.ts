import fs from "node:fs";
import path from "node:path";
import { causeOf, TooLarge, UsageFault } from "../../base/errors.ts";
import { createRedact } from "../../clean/redact.ts";
import { FrontmatterTooLarge, splitFrontmatter, valuesOf } from "../../sources/notes/frontmatter.ts";
import { type ParsedNote, parseNote } from "../../sources/notes/parse.ts";
import { readNoteText } from "../../sources/notes/read.ts";
import { pageName, readVaultSettings, skipRules, type VaultSettings } from "../../sources/notes/vault.ts";
import type { NoteFile } from "../../sources/notes/walk.ts";
import { everythingIn, type Unread, walk } from "../../sources/notes/walk.ts";

export const INDEX = "wiki/index.md";
export const LOG = "wiki/log.md";
export const OVERVIEW = "wiki/overview.md";
export const SUMMARIES = "wiki/sources/";
export const ANSWERS = "wiki/answers/";
export const INDEX_BLOCK = "boot-payload-index";

export interface Page extends NoteFile {
  /** The file's text as it is, so that line numbers are true. */
  source: string;
  /** Undefined for a private note. */
  note: ParsedNote | undefined;
  name: string;
  /** A template, a backup, or a note that the vault ignores. */
  skipped: boolean;
  values(...keys: string[]): string[];
}

export interface Vault {
  root: string;
  settings: VaultSettings;
  /** Every file, as any can be linked to. */
  files: NoteFile[];
  pages: Page[];
  /** The files and folders that the walk passed over. */
  unread: Unread[];
  unreadable: { path: string; message: string; reason: "oversize" | "frontmatter" | "unreadable" }[];
  /** Whether it has the layout of `wiki init`. */
  isWiki: boolean;
}

/** A page that the index lists. */
export const isWikiPage = ({ path: file, note }: Page): boolean =>
  file.startsWith("wiki/") && file !== INDEX && file !== LOG && note !== undefined;

export function folderAt(given: string): string {
  const root = path.resolve(given);
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageFault(`${root} is no folder. Check the path, or run \`boot-payload wiki init\`.`);
  return root;
}

/** The folder, if it is laid out as a wiki or has sources for one. */
export function wikiAt(given: string): string {
  const root = folderAt(given);
  if (![INDEX, LOG, "raw"].some((part) => fs.existsSync(path.join(root, part))))
    throw new UsageFault(
      `${root} is no wiki: it has no raw/ and no wiki/index.md. Run \`boot-payload wiki init\` on it.`,
    );
  return root;
}

export function propertiesOf(text: string): Page["values"] {
  const { properties } = splitFrontmatter(text);
  return (...keys) => keys.flatMap((key) => properties.filter((property) => property.key === key).flatMap(valuesOf));
}

function reasonOf(error: unknown): Vault["unreadable"][number]["reason"] {
  if (error instanceof FrontmatterTooLarge) return "frontmatter";
  return error instanceof TooLarge ? "oversize" : "unreadable";
}

export function readVault(given: string): Vault {
  const root = folderAt(given);
  const settings = readVaultSettings(root);
  const { files, unread } = walk(everythingIn(root));
  const [skips, redact] = [skipRules(settings), createRedact()];
  const vault: Vault = {
    root,
    settings,
    files,
    unread,
    pages: [],
    unreadable: [],
    isWiki: [INDEX, LOG].some((file) => fs.existsSync(path.join(root, file))),
  };
  for (const found of files.filter(({ path: file }) => /\.md$/i.test(file))) {
    try {
      const decoded = readNoteText(found.file);
      const note = parseNote(decoded, redact, settings.isObsidian);
      vault.pages.push({
        ...found,
        source: decoded.text,
        note,
        values: propertiesOf(decoded.text),
        name: pageName(found.path, settings.app),
        skipped: note?.payload ?? skips(found.path) !== undefined,
      });
    } catch (error) {
      vault.unreadable.push({ path: found.path, message: causeOf(error), reason: reasonOf(error) });
    }
  }
  return vault;
}
