import { scanCode } from "./blocks.ts";
import type { Line, Lines } from "./lines.ts";
import { isFenced } from "./lines.ts";
import { textBuilder } from "./strings.ts";

/** Stands for code in a masked text. Text that has been through `visible` never holds it. */
export const MASK = "\0";

/** Outliners indent bullets freely, so an indented bullet is prose even where CommonMark sees code. */
export function isCode(line: Line): boolean {
  if (line.kind === "indented") return !/^(?:[-+*]|\d+[.)]) /.test(line.text.slice(line.start));
  return isFenced(line);
}

export function maskSpans(line: string): string {
  if (!line.includes("`")) return line;
  const runs = editsFor(line, /`+/g, ([ticks]) => ticks);
  const closers: (Edit | undefined)[] = [];
  const nextOfLength = new Map<string, Edit>();
  for (const run of runs.toReversed()) {
    closers.push(nextOfLength.get(run.text));
    nextOfLength.set(run.text, run);
  }
  let masked = "";
  for (const { start } of runs) {
    const closer = closers.pop();
    if (!closer || start < masked.length || line[start - 1] === "\\") continue;
    masked += line.slice(masked.length, start) + MASK.repeat(closer.end - start);
  }
  return masked + line.slice(masked.length);
}

/** The text with its code blanked out, at the same length, so that a match in it is a match in prose. */
export function maskCode(text: string, lines: Lines = scanCode(text)): string {
  return lines.edited((line) => (isCode(line) ? MASK.repeat(line.text.length) : maskSpans(line.text)));
}

export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** An edit for each match of `pattern`, unless `replace` gives undefined. */
export function editsFor(
  text: string,
  pattern: RegExp,
  replace: (match: RegExpExecArray) => string | undefined,
): Edit[] {
  const edits: Edit[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [start, end] = [match.index, pattern.lastIndex];
    const replacement = replace(match);
    if (replacement !== undefined) edits.push({ start, end, text: replacement });
    // `replace` may have used the same pattern.
    pattern.lastIndex = end;
  }
  return edits;
}

/** Where edits overlap, the one that starts first wins. */
export function applyEdits(text: string, edits: Edit[]): string {
  if (edits.length === 0) return text;
  const result = textBuilder();
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < done) continue;
    result.add(text.slice(done, edit.start) + edit.text);
    done = edit.end;
  }
  return result.text() + text.slice(done);
}
