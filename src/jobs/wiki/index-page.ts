import path from "node:path";
import { Fault, messageOf, UsageFault } from "../../base/errors.ts";
import { openUserFile } from "../../base/files/user-file.ts";
import { groupBy } from "../../base/maps.ts";
import { withBlock } from "../../base/text/marked-block.ts";
import { compareText, fold, shorten } from "../../base/text/strings.ts";
import { createClean } from "../../clean/clean.ts";
import { linkResolver } from "../../sources/notes/links.ts";
import { INDEX, INDEX_BLOCK, isWikiPage, type Page, type Vault } from "./pages.ts";

/** Rebuilds our block of the index from the pages' summaries, by category. The text around it stays. */
export function rebuildIndex({ root, files, pages }: Vault): { file: string; pages: number; changed: boolean } {
  if (!files.some((found) => found.path.startsWith("wiki/")))
    throw new UsageFault(`${root} has no wiki/ folder. Run \`boot-payload wiki init\`.`);
  const clean = createClean();
  const label = (text: string): string => clean.message(text.replace(/\s+/g, " "), "own").replaceAll("<!--", "‹!--");
  const resolve = linkResolver(files);
  const listed = pages.filter((page) => isWikiPage(page) && !page.skipped);
  const categoryOf = (page: Page): string => {
    const name =
      page.values("category", "categories", "type")[0]?.replace(/^\[\[|\]\]$/g, "") ??
      /^wiki\/(.+?)\//.exec(page.path)?.[1] ??
      "Pages";
    return label(name.charAt(0).toUpperCase() + name.slice(1));
  };
  const lineOf = (page: Page): string => {
    const target = resolve(page.name, INDEX)?.path === page.path ? page.name : page.path.replace(/\.md$/i, "");
    const href = encodeURI(page.path.slice("wiki/".length)).replace(
      /[#()]/g,
      (char) => `%${char.charCodeAt(0).toString(16)}`,
    );
    const link = /[[\]|#^]/.test(target) ? `[${page.name.replace(/[[\]]/g, "\\$&")}](${href})` : `[[${target}]]`;
    const summary = page.note?.summary ?? /^[^#\s`|>].*/m.exec(page.note?.text ?? "")?.[0];
    return `- ${link}${summary ? `: ${shorten(label(summary), 240)}` : ""}`;
  };
  const categories = [...groupBy(listed, (page) => fold(categoryOf(page)))].sort(([a], [b]) => compareText(a, b));
  const content = categories
    .map(([, members]) => [`## ${members[0] && categoryOf(members[0])}`, "", ...members.map(lineOf)].join("\n"))
    .join("\n\n");

  const file = path.join(root, INDEX);
  const { text, save } = openUserFile(file);
  try {
    const rebuilt = withBlock(text ?? "# Index\n", INDEX_BLOCK, content);
    if (rebuilt !== text) save(rebuilt);
    return { file, pages: listed.length, changed: rebuilt !== text };
  } catch (error) {
    throw new Fault(`${file} was left as it is: ${messageOf(error)}. Mend that and try again.`);
  }
}
