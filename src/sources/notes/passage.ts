/** The part of a note that a link's `#Heading` or `#^block` names. */

import { scanBlocks } from "../../base/text/blocks.ts";
import type { Line, Lines } from "../../base/text/lines.ts";
import { fold, rewriteLines } from "../../base/text/strings.ts";

/** The first line of a passage, and the line after its last. */
type Span = [start: number, end: number];

const headingKey = (text: string): string =>
  fold(text)
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();

const levelOf = ({ kind, text, start }: Line): number =>
  kind === "heading" ? (/^#+/.exec(text.slice(start))?.[0].length ?? 0) : 0;
const isQuoted = (line: Line | undefined): boolean => /^ {0,3}>/.test(line?.text ?? "");
const isGap = (line: Line | undefined): boolean => line?.kind === "blank" && line.text.trim() === "";
const startsItem = (line: Line | undefined): boolean =>
  line?.kind !== "code" && /^\s*(?:[-+*]|\d{1,9}[.)])(?:\s|$)/.test(line?.text ?? "");
const indentOf = (line: Line | undefined): number =>
  /^[ \t]*/.exec(line?.text ?? "")?.[0].replaceAll("\t", "    ").length ?? 0;
const isInList = (line: Line | undefined): boolean => startsItem(line) || (indentOf(line) > 0 && !isGap(line));

/** The first line from `from` on that passes the test, or the number of lines. */
function findLine(lines: Lines, from: number, test: (line: Line) => boolean): number {
  let index = from;
  while (index < lines.length && !test(lines.get(index) as Line)) index++;
  return index;
}

/** Where the list, table, quote or callout starts whose last line is `last`. */
function startOfBlock(lines: Lines, last: number): number {
  let start = last;
  for (let above = lines.get(start - 1); above && above.kind !== "heading"; above = lines.get(start - 1)) {
    if (isQuoted(lines.get(start)) && !isQuoted(above)) break;
    if (!isGap(above)) start--;
    else if (isInList(lines.get(start)) && isInList(lines.get(start - 2))) start -= 2;
    else break;
  }
  return start;
}

/** The block whose id stands in line `at`. */
function blockSpan(lines: Lines, at: number, id: string): Span {
  const line = lines.get(at);
  if (isQuoted(line)) return [startOfBlock(lines, at), findLine(lines, at, (next) => !isQuoted(next))];
  // An id on a line of its own names the whole block above it.
  if (line?.text.trimEnd() === id)
    return [startOfBlock(lines, Math.max(0, at - (isGap(lines.get(at - 1)) ? 2 : 1))), at + 1];
  let start = at;
  while (start > 0 && !isGap(lines.get(start - 1)) && !lines.get(start)?.first && !startsItem(lines.get(start)))
    start--;
  if (!startsItem(lines.get(start))) return [start, at + 1];
  // A list item brings all that is indented under it.
  const indent = indentOf(lines.get(start));
  return [start, findLine(lines, at + 1, (next) => !isGap(next) && indentOf(next) <= indent)];
}

function blockOf(text: string, id: string): string | undefined {
  if (!text.includes(id)) return undefined;
  const { lines } = scanBlocks(text);
  const at = findLine(lines, 0, (line) => line.kind !== "code" && ` ${line.text.trimEnd()}`.endsWith(` ${id}`));
  if (at === lines.length) return undefined;
  const [start, end] = blockSpan(lines, at, id);
  // A nested item's indentation would make it code when it stands alone.
  const indent = /^\s*/.exec(lines.get(start)?.text ?? "")?.[0] ?? "";
  const block = rewriteLines(lines, ({ text: line }, index) => {
    if (index < start || index >= end) return undefined;
    const own = index === at ? line.trimEnd().slice(0, -id.length).trimEnd() : line;
    return own.startsWith(indent) ? own.slice(indent.length) : own;
  });
  return block.replace(/\n>$/, "").trim();
}

/** `path` is a heading, or several joined by `#`. */
function headingOf(text: string, path: string): string | undefined {
  const keys = path.split("#").map(headingKey);
  if (!text.match(/# .*/g)?.some((line) => headingKey(line) === keys.at(-1))) return undefined;
  const { lines } = scanBlocks(text);
  let start = -1;
  for (const key of keys)
    start = findLine(
      lines,
      start + 1,
      (line) => line.kind === "heading" && headingKey(line.text.slice(line.start)) === key,
    );
  const heading = lines.get(start);
  if (!heading) return undefined;
  const end = findLine(lines, start + 1, (line) => levelOf(line) > 0 && levelOf(line) <= levelOf(heading));
  return rewriteLines(lines, (line, index) => (index >= start && index < end ? line.text : undefined)).trim();
}

export function passageOf(text: string, fragment: string): string | undefined {
  if (fragment === "") return text;
  return fragment.startsWith("^") ? blockOf(text, fragment) : headingOf(text, fragment);
}
