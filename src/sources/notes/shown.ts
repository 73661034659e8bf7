import type { Item } from "../../base/item.ts";
import { unpack } from "../../base/text/packed.ts";
import { type Field, lineOf, withLine } from "./properties.ts";
import type { CachedNote } from "./shard.ts";

/** The keys to show. A `diary`, such as a daily note or working context, has only its prose, unless it has none. */
export type Shows = "stated" | "diary" | string[];

const isSummary = ([key]: Field): boolean => /^(?:summary|description)$/i.test(key);

/** A note's text and brief, with the properties that it shows. The cache holds it with those that state something. */
export function shownOf({ note, text }: CachedNote, shows: Shows): Pick<Item, "text" | "brief" | "moreProperties"> {
  const { fields = [], stated = [], summary, lacksProse } = note;
  const usual = stated.flatMap((index) => (fields[index] ? [fields[index]] : []));
  const keys = Array.isArray(shows) ? shows.map((key) => key.toLowerCase()) : [];
  const isUsual = shows === "stated" || (shows === "diary" && lacksProse);
  const shown = isUsual ? usual : fields.filter(([key]) => keys.includes(key.toLowerCase()));
  const prose = (): string => unpack(text).slice(usual.length > 0 ? lineOf(usual).length + 2 : 0);
  return {
    text: lineOf(shown) === lineOf(usual) ? text : withLine(shown, prose()),
    brief: summary && [summary, lineOf(shown.filter((field) => !isSummary(field)))].filter(Boolean).join("\n"),
    moreProperties: lineOf(fields.filter((field) => !shown.includes(field))) || undefined,
  };
}
