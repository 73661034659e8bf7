import type { Note } from "../../base/item.ts";
import { fold, lastPart } from "../../base/text/strings.ts";
import type { CachedNote } from "./note-cache.ts";
import type { Field } from "./properties.ts";
import { lineOf, statedIn, withLine } from "./properties.ts";

/** The keys to show. A `diary`, such as a daily note or working context, has only its prose, unless it has none. */
export type Shows = "stated" | "diary" | string[];

const isSummary = ([key]: Field): boolean => /^(?:summary|description)$/i.test(key);

function shownFields({ fields = [], path, text, lacksProse }: CachedNote, shows: Shows): Field[] {
  if (Array.isArray(shows)) return fields.filter(([key]) => shows.some((wanted) => fold(wanted) === fold(key)));
  return shows === "stated" || lacksProse ? statedIn(fields, lastPart(path), text !== "") : [];
}

/** A note's text and brief, with the properties that it shows. */
export function shownOf(note: CachedNote, shows: Shows): Pick<Note, "text" | "brief" | "moreProperties"> {
  const { fields = [], summary, text } = note;
  const shown = shownFields(note, shows);
  return {
    text: withLine(shown, text),
    brief: summary && [summary, lineOf(shown.filter((field) => !isSummary(field)))].filter(Boolean).join("\n"),
    moreProperties: lineOf(fields.filter((field) => !shown.includes(field))) || undefined,
  };
}

/** Whether it has neither text nor properties. */
export const isEmpty = ({ text, fields }: CachedNote): boolean => text === "" && !fields;
