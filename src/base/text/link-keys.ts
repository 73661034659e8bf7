import { fold } from "./strings.ts";

const MOST_LINKS = 500;
/** A wikilink, a markdown link to a note, or a note's path written out, as agents write them. */
const LINK = /\[\[([^[\]|#\n]{1,300})|\]\(<?([^()#\n>:]{1,300}\.md)\b|(?<![\w./:-])([\w./-]{1,200}\.md)\b/gi;

/** The form in which a link and a note's path are compared. */
export const linkKey = (target: string): string =>
  fold(target.replaceAll("%20", " ").trim())
    .replace(/\\$|\.(?:md|org)$/, "")
    .replace(/^(?:\.{0,2}\/)+/, "");

/** The distinct notes that a text links to. */
export function linkKeysOf(text: string): string[] {
  const keys = new Set<string>();
  if (!text.includes("[[") && !/\.md\b/i.test(text)) return [];
  for (const match of text.matchAll(LINK)) {
    keys.add(linkKey(match[1] ?? match[2] ?? match[3] ?? ""));
    if (keys.size === MOST_LINKS) break;
  }
  return [...keys];
}
