import fs from "node:fs";
import path from "node:path";
import { applyEdits, MASK } from "../../base/text/prose.ts";
import { commentEdits, MATH } from "../../sources/notes/comments.ts";
import { linkResolver, splitLink } from "../../sources/notes/links.ts";
import { passageOf } from "../../sources/notes/passage.ts";
import { decodeTarget, maskNoteCode } from "../../sources/notes/tidy.ts";
import { INDEX, INDEX_BLOCK, type Page, type Vault } from "./pages.ts";

export interface Link {
  from: Page;
  line: number;
  /** The whole link, with its brackets, and where it starts in the page. */
  text: string;
  start: number;
  /** As it is written. */
  target: string;
  /** The path that it leads to, if any. */
  to?: string;
  /** What is missing: the file, or only the heading or block in it. */
  lacks?: "file" | "part";
}

const WIKI_LINK = String.raw`(?<!\\)\[\[([^[\]\n\0]{1,400})\]\]`;
const MARKDOWN_LINK = String.raw`(?<!\\)\[(?:\\.|[^[\]\n\\]){0,400}\]\((<[^<>\n]{1,400}>|(?:[^()\s\0]|\([^()\s]{0,80}\)){1,400})(?: "[^"\n]{0,200}")?\)`;
const BLOCK_LINK = String.raw`\(\(([\da-f]{8}-[\da-f-]{27})\)\)`;
const LOGSEQ_TAG = String.raw`(?<=\s)#([\p{L}\p{N}][^\s#,.!?;:"'()[\]\0]{0,100})`;

/** A page's text with its code, maths and comments blanked out, line for line. */
function proseOf({ source }: Page, isObsidian: boolean): string {
  const masked = maskNoteCode(source).replace(MATH, (math) => math.replace(/[^\n]/g, MASK));
  return applyEdits(
    masked,
    commentEdits(source, masked, isObsidian).map((edit) => ({
      ...edit,
      text: source.slice(edit.start, edit.end).replace(/[^\n]/g, MASK),
    })),
  );
}

/** Every link of a vault, resolved as its app would. */
export function linksOf({ root, files, pages, settings }: Vault): Link[] {
  const isLogseq = settings.app === "logseq";
  const byPath = new Map(pages.map((page) => [page.path, page]));
  const namesOf = (page: Page | undefined): string[] | undefined =>
    isLogseq && page ? [page.name, ...(page.note?.names ?? [])] : undefined;
  const resolve = linkResolver(
    files.map((found) => ({ path: found.path, linkNames: namesOf(byPath.get(found.path)) })),
  );
  const others = files
    .filter((found) => isLogseq && found.path.endsWith(".org"))
    .map((found) => ({ ...found, source: fs.readFileSync(found.file, "utf8") }));
  const blocks = new Map(
    [...pages, ...others].flatMap((page) =>
      [...page.source.matchAll(/(?:id::|:id:) *([\da-f-]{36})/gi)].map(([, id]) => [id, page.path] as const),
    ),
  );
  const pattern = new RegExp([WIKI_LINK, MARKDOWN_LINK, ...(isLogseq ? [BLOCK_LINK, LOGSEQ_TAG] : [])].join("|"), "gu");

  function follow(target: string, from: Page, isPageName: boolean): Pick<Link, "to" | "lacks"> {
    // In Logseq a page exists as soon as it is named.
    if (isLogseq && isPageName) return { to: resolve(target, from.path)?.path };
    const { note, fragment } = isPageName
      ? splitLink(target)
      : { note: decodeTarget(target.split(/[#?]/)[0] ?? ""), fragment: decodeTarget(target.split("#")[1] ?? "") };
    const to = resolve(note, from.path)?.path;
    // Folders, dot-files and code beside the vault are not among its files.
    if (to === undefined)
      return !isPageName && [path.dirname(from.file), root].some((base) => fs.existsSync(path.join(base, note)))
        ? {}
        : { lacks: "file" };
    const page = byPath.get(to);
    return fragment && page && passageOf(page.source, fragment) === undefined ? { to, lacks: "part" } : { to };
  }

  return pages.flatMap((from) => {
    const prose = proseOf(from, settings.isObsidian);
    let [line, counted] = [1, 0];
    return [...prose.matchAll(pattern)].flatMap(({ 0: match, 1: wiki, 2: href, 3: block, 4: tag, index }): Link[] => {
      for (; counted < index; counted++) if (prose[counted] === "\n") line++;
      const place = { from, line, start: index, text: from.source.slice(index, index + match.length) };
      const id = block ?? (isLogseq ? /^\(\((.{36})\)\)$/.exec(href ?? "")?.[1] : undefined);
      if (id)
        return [{ ...place, target: `((${id}))`, ...(blocks.has(id) ? { to: blocks.get(id) } : { lacks: "file" }) }];
      const target = (wiki?.split(/\\?\|/)[0] ?? tag ?? href?.replace(/^<|>$/g, "") ?? "").trim();
      const labelled = isLogseq ? /^\[\[(.+)\]\]$/.exec(target)?.[1] : undefined;
      const isOutside = href !== undefined && /^(?:[a-z][\w+.-]*:|\/\/|www\.)/i.test(target);
      if (isOutside || /\{\{|<%/.test(target)) return [];
      return [{ ...place, target, ...follow(labelled ?? target, from, href === undefined || labelled !== undefined) }];
    });
  });
}

/** Whether a link stands in the block of the index that we generate. */
export function isGenerated({ from, start }: Link): boolean {
  if (from.path !== INDEX) return false;
  const begin = from.source.indexOf(`${INDEX_BLOCK}:begin`);
  return begin >= 0 && begin < start && start < from.source.indexOf(`${INDEX_BLOCK}:end`);
}
