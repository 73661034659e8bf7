/** Turns the words of a source or a model into parts of a page. They stay text there: no link, comment, property or code that runs. */

import path from "node:path";
import { composed, fold, lastPart, oneLine } from "../../base/text/strings.ts";
import { neutraliseLabel } from "../../clean/neutralise.ts";
import { visible } from "../../clean/visible.ts";
import type { Linkable, Resolve } from "../../sources/notes/links.ts";

/** Names have room for a suffix within the 255 bytes that file systems allow. */
const LONGEST_NAME_BYTES = 150;
/** Names that mean something to us, to an agent's runtime or to Windows. */
const RESERVED = /^(?:index|log|overview|schema|readme|agents|claude|gemini|memory|soul|con|prn|aux|nul|com\d|lpt\d)$/i;

/** A link's words without its target. */
export const withoutLinks = (text: string): string =>
  text
    .replace(/!?\[\[(?:[^[\]|\n]{0,300}\|)?([^[\]\n]{1,300})\]\]/g, "$1")
    .replace(/!?\[([^[\]\n]{0,300})\]\((?:[^()\s]|\([^()\s]{0,80}\)){1,2000}(?: "[^"\n]{0,200}")?\)/g, "$1");

/** Code that Dataview would run starts with `=` or `$=`. */
const HARMLESS_CODE_OR_SIGN =
  /(`(?!\s*\$?=)[^`|]+`)|[\\`[\]<|]|(?<=%)%|(?<=:):(?!\w)|(?<!\S)#(?=\p{L})|^[#>+~=-]|^\*(?= )|(?<=^\d{1,9})[.)](?= )/gu;

export const asText = (words: string): string =>
  neutraliseLabel(visible(words)).replace(HARMLESS_CODE_OR_SIGN, (sign, code) => code ?? `\\${sign}`);

/** The inverse of `asText`, near enough. */
export const unescaped = (text: string): string => text.replace(/\\([\\`[\]<|%:#>+~=*.)-])/g, "$1");

/** A name that every file system and every link can hold, in its own script. */
export function fileNameOf(words: string): string {
  const plain = oneLine(
    composed(visible(words))
      .replaceAll("#", "♯")
      .replace(/[\\/:*?"<>|^[\]%`@]/g, " "),
  );
  const short = Buffer.from(plain)
    .subarray(0, LONGEST_NAME_BYTES)
    .toString()
    .replace(/\uFFFD$/, "");
  const name = short.replace(/^[.\s]+|[.\s]+$/g, "").replace(/\.(md)$/i, " $1") || "Untitled";
  return RESERVED.test(name) ? `${name} (page)` : name;
}

/** The first of `start.ext`, `start 2.ext` and so on that is not taken. `taken` holds folded paths, and gains this one. */
export function freePath(start: string, extension: string, taken: Set<string>): string {
  for (let number = 1; ; number++) {
    const file = `${start}${number > 1 ? ` ${number}` : ""}${extension}`;
    if (taken.has(fold(file))) continue;
    taken.add(fold(file));
    return file;
  }
}

export const hrefTo = (file: string, from: string): string =>
  encodeURI(path.posix.relative(path.posix.dirname(from), file)).replace(
    /[#()?]/g,
    (char) => `%${char.charCodeAt(0).toString(16)}`,
  );

/** For a file whose name a wikilink cannot hold. */
const markdownLink = (file: string, from: string, label: string, fragment = ""): string =>
  `[${label.replace(/[[\]|]/g, "\\$&")}](${hrefTo(file, from)}${fragment})`;

const fitsWikilink = (target: string): boolean => !/[[\]|#^]/.test(target);

/** By its name alone, where that leads to it. */
export function linkToPage(file: string, from: string, resolve: Resolve<Linkable>): string {
  const name = lastPart(file).replace(/\.md$/i, "");
  const target = resolve(name, from)?.path === file ? name : file.replace(/\.md$/i, "");
  return fitsWikilink(target) ? `[[${target}]]` : markdownLink(file, from, name);
}

/** Obsidian opens a PDF at the page that its link names. */
export function linkToSource({ source, page }: { source: string; page?: number }, from: string): string {
  const fragment = page ? `#page=${page}` : "";
  return fitsWikilink(source) ? `[[${source}${fragment}]]` : markdownLink(source, from, source, fragment);
}

/**
 * The same for two spellings of one name. Case, width, spacing, punctuation, a leading "the" and the accents of Latin and
 * Greek letters do not count. The signs in "C++" and "C#" do, and a gap between digits, and so do the marks of other scripts.
 */
export const nameKey = (name: string): string =>
  name
    .normalize("NFKD")
    .replace(/(?<=[\p{sc=Latin}\p{sc=Greek}])\p{M}+/gu, "")
    .toUpperCase()
    .replace(/^THE\s+(?=\S)/, "")
    .replace(/(?<=^| )-(?=\d)/g, "MINUS")
    .replace(/[^\p{L}\p{N}\p{M}+#♯]+/gu, " ")
    .replace(/(?<!\d) | (?!\d)/g, "")
    .replaceAll("♯", "#");
