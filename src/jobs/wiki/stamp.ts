/**
 * A page that we wrote says so in its frontmatter, as `built: 1 BASIS SUM`. The basis is a digest of all that the page was
 * made from, and the sum one of its text. So a page shows by itself whether it is up to date, and whether someone edited it.
 */

import { digest } from "../../base/hash.ts";
import { NEW_OVERVIEW } from "./init.ts";

const STAMP = /^built: 1 (\w+) (\w+)\n/m;

/** The basis of a draft that asks for its page to be deleted. */
export const REMOVAL = "removal";

export type Properties = Record<string, string | string[] | undefined>;

export const basisOf = (...parts: unknown[]): string => digest(JSON.stringify(parts)).slice(0, 12);

const sumOf = (text: string): string => digest(text.replace(STAMP, "").trimEnd()).slice(0, 12);

/** The same page with the sum of its present text. */
export const restamped = (text: string): string =>
  text.replace(STAMP, (_, basis) => `built: 1 ${basis} ${sumOf(text)}\n`);

export function stampedPage(properties: Properties, paragraphs: string[], basis: string): string {
  const lines = Object.entries(properties).flatMap(([key, value]) =>
    value?.length ? [`${key}: ${JSON.stringify(value)}`] : [],
  );
  return restamped(`---\n${lines.join("\n")}\nbuilt: 1 ${basis} 0\n---\n${paragraphs.join("\n\n")}\n`);
}

/** Undefined for a page that someone else wrote. */
export const basisIn = (text: string | undefined): string | undefined => STAMP.exec(text ?? "")?.[1];

/** Whether the text is just as we wrote it, so that replacing it loses nothing. */
export const isUntouched = (text: string): boolean => text === NEW_OVERVIEW || STAMP.exec(text)?.[2] === sumOf(text);
