/** Keys by which lines that many notes repeat are found without reading the notes again. */

import { quickHash } from "../hash.ts";
import { scanCode } from "./blocks.ts";
import { isFenced } from "./lines.ts";

/** A line this long, without its addresses, is worth saying once. A shorter one, such as `status: paid`, is a fact about its note. */
export const LONG_LINE = 60;
/** Short lines matter only where a brief would show them. */
const OPENING_LINES = 6;
const MOST_KEYS = 200;

const LINK_TARGET = /\]\([^()\n]{0,2000}(?:\([^()\n]{0,200}\)[^()\n]{0,2000}){0,20}\)/g;
const BARE_ADDRESS = /\b[a-z]{2,20}:\/\/[^\s"'<>]+/g;

/** A line without the addresses of its links. */
export function shapeOf(line: string): string {
  const rest = line.includes("](") ? line.replace(LINK_TARGET, "]()") : line;
  return (rest.includes("://") ? rest.replace(BARE_ADDRESS, "") : rest).trim();
}

/** Calls `visit` with each line that is not empty. A line is prose unless it is blank, code, a heading or a table row. */
export function forEachFilled(text: string, visit: (line: string, isProse: boolean, start: number) => void): void {
  scanCode(text).forEach((line, _, start) => {
    if (line.text !== "") visit(line.text, !isFenced(line) && !/^\s*(?:$|\||#+ )/.test(line.text), start);
  });
}

/** The hashes of the shapes of a text's long lines and opening lines. Of very many, those at both ends. */
export function lineKeysOf(text: string): number[] {
  const keys = new Set<number>();
  let seen = 0;
  forEachFilled(text, (line, isProse) => {
    const shape = isProse && (seen < OPENING_LINES || line.length >= LONG_LINE) && shapeOf(line);
    if (shape && (++seen <= OPENING_LINES || shape.length >= LONG_LINE)) keys.add(quickHash(shape));
  });
  const all = [...keys];
  return all.length > MOST_KEYS ? [...all.slice(0, MOST_KEYS / 2), ...all.slice(-MOST_KEYS / 2)] : all;
}
