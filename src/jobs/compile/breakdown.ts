/** Where a payload's tokens went, in more detail than by section. */

import { type Item, isLine, isNote } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";
import type { RenderedSection } from "../../payload/render.ts";
import { type Size, sizeOf } from "../../payload/size.ts";
import type { Stats } from "../../payload/stats.ts";

const MOST_FOLDERS = 6;
const MOST_LARGEST = 10;

interface Writer {
  tokensOf(size: Size): number;
  label(text: string): string;
}

/** The first folder below `base`, or `base` itself for a note that lies right in it. */
const folderBelow = (base: string, title: string): string =>
  title.slice(0, title.indexOf("/", base.length) + 1) || base;

/** The deepest folder that holds all of these. */
function commonFolder(titles: string[], base = ""): string {
  const next = folderBelow(base, titles[0] ?? "");
  return next !== base && titles.every((title) => title.startsWith(next)) ? commonFolder(titles, next) : base;
}

function foldersOf(
  { title: section, size, shown }: RenderedSection,
  { tokensOf, label }: Writer,
): Required<Stats>["folders"] {
  const base = commonFolder(shown.flatMap(({ item }) => (isNote(item) ? [item.title] : [])));
  const placeOf = (item: Item): string =>
    isLine(item) ? (item.group ?? section) : folderBelow(base, item.title) || "./";
  const places = [...groupBy(shown, ({ item }) => placeOf(item))]
    .map(([name, own]) => ({ name, tokens: tokensOf(sizeOf(own.map(({ block }) => block))) }))
    .sort((a, b) => b.tokens - a.tokens || compareText(a.name, b.name));
  const total = (parts: { tokens: number }[]): number => parts.reduce((sum, { tokens }) => sum + tokens, 0);
  const smaller = places.slice(MOST_FOLDERS);
  const parts = [
    ...places.slice(0, MOST_FOLDERS).map(({ name, tokens }) => ({ name: label(name), tokens })),
    { name: `(${smaller.length} more)`, tokens: total(smaller) },
    { name: "(headings, embeds and maps)", tokens: tokensOf(size) - total(places) },
  ];
  return parts.filter(({ tokens }) => tokens > 0).map((part) => ({ section, ...part }));
}

export function breakdownOf(sections: RenderedSection[], writer: Writer): Pick<Stats, "folders" | "largest" | "tasks"> {
  const shown = sections.flatMap((section) => section.shown);
  return {
    folders: sections.flatMap((section) => foldersOf(section, writer)),
    largest: shown
      .filter(({ item }) => item.kind !== "suggestion" && item.kind !== "task")
      .sort((a, b) => b.block.size.tokens - a.block.size.tokens)
      .slice(0, MOST_LARGEST)
      .map(({ item: { id, section }, block }) => ({ id, section, tokens: writer.tokensOf(block.size) })),
    tasks: shown.filter(({ item }) => item.kind === "task").map(({ item }) => writer.label(item.text)),
  };
}
