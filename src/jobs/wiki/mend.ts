/** `wiki lint --fix`. It mends only what can be mended in one way. */

import fs from "node:fs";
import path from "node:path";
import { Fault, messageOf } from "../../base/errors.ts";
import { realPath } from "../../base/files/paths.ts";
import { openUserFile } from "../../base/files/user-file.ts";
import { groupBy } from "../../base/maps.ts";
import { applyEdits, type Edit } from "../../base/text/prose.ts";
import { fold, lastPart } from "../../base/text/strings.ts";
import { linkResolver, splitLink } from "../../sources/notes/links.ts";
import { decodeTarget } from "../../sources/notes/tidy.ts";
import { withIndex } from "./index-page.ts";
import { isGenerated, type Link, linksOf } from "./links.ts";
import { keptPages } from "./lint.ts";
import type { Operation } from "./operation.ts";
import { INDEX, LOG, type Page, type Vault } from "./pages.ts";
import { ENTRY_POINT, FRONTMATTER_END, frontmatterOf } from "./rules.ts";
import { isUntouched, restamped } from "./stamp.ts";
import { hrefTo, nameKey } from "./wording.ts";

export interface Mend {
  path: string;
  before: string;
  after: string;
}

const withoutMd = (file: string): string => file.replace(/\.md$/i, "");

/** Gives the one file that a broken link can mean: by its name in any spelling and folder, or by its title or an alias. */
function targetFinder({ files, pages }: Vault): (name: string) => string | undefined {
  const names = [
    ...files.map((file) => ({ file: file.path, name: withoutMd(lastPart(file.path)) })),
    ...pages.flatMap((page) => (page.note?.names ?? []).map((name) => ({ file: page.path, name }))),
  ];
  const byName = groupBy(names, ({ name }) => nameKey(name));
  const unfit = new Set(pages.filter(({ note, skipped }) => !note || skipped).map((page) => page.path));
  return (name) => {
    const key = nameKey(withoutMd(lastPart(name)));
    const [file, ...others] = new Set(byName.get(key)?.map((one) => one.file));
    // Every folder has its own README.
    const isLocal = name.includes("/") && ENTRY_POINT.test(`${withoutMd(name)}.md`);
    // Clients/Beta/Contract is not Clients/Acme/Contract.
    const [from, to] = [name, file ?? ""].map((place) =>
      fold(place)
        .replace(/^(?:\.{0,2}\/)+/, "")
        .split("/")
        .slice(0, -1),
    );
    const isSibling =
      to?.at(-2) !== undefined &&
      to.at(-2) === from?.at(-2) &&
      nameKey(to.at(-1) ?? "") !== nameKey(from?.at(-1) ?? "");
    return key && file && others.length === 0 && !unfit.has(file) && !isLocal && !isSibling ? file : undefined;
  };
}

function linkMender(vault: Vault): (link: Link) => string | undefined {
  const [find, resolve] = [targetFinder(vault), linkResolver(vault.files)];
  return ({ from, text, start, target }) => {
    const isWikilink = text.endsWith("]]");
    const written = isWikilink ? splitLink(target).note : (target.split(/[#?]/)[0] ?? "");
    const file = find(isWikilink ? written : decodeTarget(written));
    if (!file || file === from.path) return undefined;
    if (!isWikilink) {
      const at = text.indexOf(written, text.lastIndexOf("]("));
      return at < 0
        ? undefined
        : applyEdits(text, [{ start: at, end: at + written.length, text: hrefTo(file, from.path) }]);
    }
    const short = withoutMd(lastPart(file));
    const name = resolve(short, from.path)?.path === file ? short : withoutMd(file);
    if (/[[\]|#^]/.test(name)) return undefined;
    // The reader goes on seeing the same words.
    const keepsLook = text.includes("|") || from.source[start - 1] === "!" || fold(lastPart(written)) === fold(short);
    const paragraph = from.source.slice(
      from.source.lastIndexOf("\n\n", start) + 1,
      from.source.indexOf("\n\n", start) + 1 || undefined,
    );
    const isInTable = /^[> ]*\||^[> :-]*-:? ?\|[ |:-]*$/m.test(paragraph);
    const label = keepsLook ? "" : `${isInTable ? "\\|" : "|"}${written}`;
    return `${text.slice(0, -2).replace(written, () => name)}${label}]]`;
  };
}

/** A plain value with a colon in it gets quotes, and a no-break space that stands for a space becomes one. */
function withValidFrontmatter(page: Page, source: string): string {
  if (frontmatterOf({ ...page, source }).length === 0) return source;
  const end = source.search(FRONTMATTER_END);
  const block = source
    .slice(0, Math.max(0, end))
    .replace(/^[ \u00A0]*(?:-|[\w-]+:)?[ \u00A0]*/gm, (start) => start.replaceAll("\u00A0", " "))
    .replace(/^([\w-]+: +)([^\s"'[{|>&!#].*?) *$(?!\n[ \t])/gm, (line, key: string, value: string) =>
      /:(?: |$)|^[@`%]/.test(value) && !value.includes(" #") ? key + JSON.stringify(value) : line,
    );
  const mended = block + source.slice(Math.max(0, end));
  return frontmatterOf({ ...page, source: mended }).length === 0 ? mended : source;
}

export function findMends(vault: Vault): Mend[] {
  const mendLink = linkMender(vault);
  const broken = groupBy(
    linksOf(vault).filter(({ lacks, target }) => lacks === "file" && !target.startsWith("((")),
    ({ from }) => from,
  );
  return keptPages(vault).flatMap((page): Mend[] => {
    const links = page.path === LOG ? [] : (broken.get(page) ?? []);
    const edits = links.flatMap((link): Edit[] => {
      const text = isGenerated(link) ? undefined : mendLink(link);
      return text ? [{ start: link.start, end: link.start + link.text.length, text }] : [];
    });
    let after = applyEdits(page.source, edits);
    if (vault.settings.app !== "logseq") after = withValidFrontmatter(page, after);
    if (page.path === INDEX && links.some(isGenerated)) after = withIndex(after, vault);
    if (isUntouched(page.source)) after = restamped(after);
    return after === page.source ? [] : [{ path: page.path, before: page.source, after }];
  });
}

/** The mended text with the file's own byte-order mark and line ends. Undefined when the file no longer reads as it did. */
function asSaved(saved: string, { before, after }: Mend): string | undefined {
  const mark = /^\uFEFF*/.exec(saved)?.[0] ?? "";
  const ends = saved.match(/\r*\n|\r/g) ?? [];
  if (saved.slice(mark.length).replace(/\r*\n|\r/g, "\n") !== before) return undefined;
  let line = 0;
  return mark + after.replaceAll("\n", () => ends[line++] ?? ends.at(-1) ?? "\n");
}

/** Gives the mends that were made, and why any was not. A file that changed since it was read is left. */
export function applyMends(operation: Operation, vault: Vault, found: Mend[]): { mends: Mend[]; warnings: string[] } {
  const onDisk = new Map(vault.pages.map((page) => [page.path, path.relative(realPath(vault.root), page.file)]));
  const warnings: string[] = [];
  const mends = found.filter((mend) => {
    try {
      operation.edit(onDisk.get(mend.path) ?? mend.path, (file) => {
        if ((fs.statSync(file).mode & 0o200) === 0) throw new Fault("it is read-only.");
        const { text = "", save } = openUserFile(file);
        const mended = asSaved(text, mend);
        if (mended === undefined) throw new Fault("it has just changed. Try again.");
        save(mended);
      });
      return true;
    } catch (error) {
      warnings.push(`${mend.path} was not mended: ${messageOf(error)}`);
      return false;
    }
  });
  return { mends, warnings };
}
