import { fold } from "./strings.ts";

const MOST_LINKS = 500;
const WIKILINK = /\[\[([^[\]|#\n]{1,300})/g;
/** A markdown link to a note, or a note's path written out, as agents write them. Found from its end, which is rare. */
const PATH = /\.md\b(?<=\]\(<?([^()#\n>:]{1,300}\.md)|(?<![\w./:-])([\w./-]{1,200}\.md))/gi;

/** The form in which a link and a note's path are compared. */
export const linkKey = (target: string): string =>
  fold(target.replaceAll("%20", " ").trim())
    .replace(/\\$|\.(?:md|org)$/, "")
    .replace(/^(?:\.{0,2}\/)+/, "");

/** The distinct notes that a text links to. */
export function linkKeysOf(text: string): string[] {
  const keys = new Set<string>();
  for (const pattern of [WIKILINK, PATH]) {
    // `matchAll` would copy the pattern for each text.
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match && keys.size < MOST_LINKS; match = pattern.exec(text))
      keys.add(linkKey(match[1] ?? match[2] ?? ""));
  }
  return [...keys];
}
