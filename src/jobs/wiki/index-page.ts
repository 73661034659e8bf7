import fs from "node:fs";
import path from "node:path";
import { Fault, messageOf, UsageFault } from "../../base/errors.ts";
import { openUserFile } from "../../base/files/user-file.ts";
import { groupBy } from "../../base/maps.ts";
import { withBlock } from "../../base/text/marked-block.ts";
import { compareText, fold, shorten } from "../../base/text/strings.ts";
import { createClean } from "../../clean/clean.ts";
import { linkResolver } from "../../sources/notes/links.ts";
import type { Operation } from "./operation.ts";
import { folderAt, INDEX, INDEX_BLOCK, isWikiPage, type Page, readVault, type Vault } from "./pages.ts";
import { linkToPage } from "./wording.ts";

const DEEPEST_HEADING = 6;

/** A page, and the levels of its category that are still to be placed. */
interface Listed {
  levels: string[];
  line: string;
}

/** A heading for each category, with its own pages first and then the categories below it. */
function tree(listed: Listed[], depth = 2): string[] {
  const own = listed.filter(({ levels }) => levels.length === 0).map(({ line }) => line);
  const deeper = listed.filter(({ levels }) => levels.length > 0);
  const categories = [...groupBy(deeper, ({ levels }) => fold(levels[0] ?? ""))].sort(([a], [b]) => compareText(a, b));
  return [
    ...(own.length > 0 ? [own.join("\n")] : []),
    ...categories.flatMap(([, members]) => [
      `${"#".repeat(Math.min(depth, DEEPEST_HEADING))} ${members[0]?.levels[0]}`,
      ...tree(
        members.map(({ levels, line }) => ({ levels: levels.slice(1), line })),
        depth + 1,
      ),
    ]),
  ];
}

function blockOf({ files, pages }: Vault): string {
  const clean = createClean();
  const label = (text: string): string => clean.message(text.replace(/\s+/g, " "), "own").replaceAll("<!--", "‹!--");
  const resolve = linkResolver(files);
  function listed(page: Page): Listed {
    const category = page.values("category", "categories", "type")[0] ?? "";
    const named = category
      .split(/-?>/)
      .map((level) => level.trim().replace(/^\[\[|\]\]$/g, ""))
      .filter(Boolean);
    const levels = named.length > 0 ? named : [/^wiki\/(.+?)\//.exec(page.path)?.[1] ?? "Pages"];
    const summary = page.note?.summary ?? /^[^#\s`|>].*/m.exec(page.note?.text ?? "")?.[0];
    return {
      levels: levels.map((level) => label(level.charAt(0).toUpperCase() + level.slice(1))),
      line: `- ${linkToPage(page.path, INDEX, resolve)}${summary ? `: ${shorten(label(summary), 240)}` : ""}`,
    };
  }
  return tree(pages.filter(isListed).map(listed)).join("\n\n");
}

const isListed = (page: Page): boolean => isWikiPage(page) && !page.skipped;

/** The index's text with our block made anew. The text around it stays. */
export function withIndex(text: string, vault: Vault): string {
  try {
    return withBlock(text, INDEX_BLOCK, blockOf(vault));
  } catch (error) {
    throw new Fault(`${path.join(vault.root, INDEX)} was left as it is: ${messageOf(error)}. Mend that and try again.`);
  }
}

/** The folder, if it has pages to list. */
export function requirePages(folder: string): string {
  const root = folderAt(folder);
  if (!fs.existsSync(path.join(root, "wiki")))
    throw new UsageFault(`${root} has no wiki/ folder. Run \`boot-payload wiki init\`.`);
  return root;
}

/** Rebuilds our block of the index from the pages' summaries, by category. */
export function rebuildIndex(operation: Operation): { file: string; pages: number; changed: boolean } {
  const vault = readVault(operation.root);
  const file = path.join(vault.root, INDEX);
  const { text, save } = openUserFile(file);
  const rebuilt = withIndex(text ?? "# Index\n", vault);
  if (rebuilt !== text) operation.edit(INDEX, () => save(rebuilt));
  return { file, pages: vault.pages.filter(isListed).length, changed: rebuilt !== text };
}
