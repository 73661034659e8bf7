/**
 * CommonMark's block structure, line by line, in linear time. A full parser is ten times slower and
 * gives a tree, where we need to edit lines in place. HTML blocks are read as text: `neutralise` makes them so.
 */

import { type Line, type LineKind, Lines } from "./lines.ts";

export interface Blocks {
  lines: Lines;
  /** The line that would close a code fence which the text leaves open. */
  closer?: string;
}

/** An open list item, as the width of its indentation, or an open block quote. */
type Container = number | "quote";

interface State {
  containers: Container[];
  /** The innermost list item has no content yet. */
  emptyItem: boolean;
  inParagraph: boolean;
  fence: string | undefined;
}

/** A place in a line. `column` is what has been used up, and can lie in the middle of a tab. */
interface Cursor {
  text: string;
  column: number;
  /** The next character that is not a space or a tab, and its column. */
  next: number;
  nextColumn: number;
}

const SIGNS_OF_CODE = ["```", "~~~", "\t", "    "];
const OPENER = /^(?:`{3,}(?!`)(?=[^`]*$)|~{3,})/;
const LIST_MARKER = /^(?:[-+*]|(\d{1,9})[.)])(?=[ \t]|$)/;

export function scanBlocks(text: string): Blocks {
  const state: State = { containers: [], emptyItem: false, inParagraph: false, fence: undefined };
  const lines = new Lines(text);
  let previous: Line | undefined;
  for (let index = 0; index < lines.length; index++) {
    const line = lines.textOf(index);
    // A second empty line changes nothing, and walking deep containers for each would be quadratic.
    if (line !== "" || previous?.text !== "") previous = plainLine(line, state) ?? scanLine(line, state);
    lines.describe(index, previous);
  }
  if (state.fence === undefined) return { lines };
  const prefix = state.containers.map((container) => (container === "quote" ? "> " : " ".repeat(container)));
  return { lines, closer: prefix.join("") + state.fence };
}

/** For telling code from the rest. A text with no fence and no deep indentation needs no scan: each of its lines is empty, or is given as text. */
export const scanCode = (text: string): Lines =>
  SIGNS_OF_CODE.some((sign) => text.includes(sign)) ? scanBlocks(text).lines : new Lines(text);

/** A short cut for most lines: outside all blocks, one that is empty, or whose first character can open no block. */
function plainLine(text: string, state: State): Line | undefined {
  if (state.fence !== undefined || state.containers.length > 0) return undefined;
  if (text !== "" && !/^[A-Za-z|[\u0080-\uFFFF]/.test(text)) return undefined;
  const first = text !== "" && !state.inParagraph;
  state.inParagraph = text !== "";
  return { text, kind: text === "" ? "blank" : "text", start: 0, first };
}

function skip(cursor: Cursor, characters: number): void {
  cursor.next += characters;
  cursor.nextColumn += characters;
  if (characters > 0) cursor.column = cursor.nextColumn;
  for (let char = cursor.text[cursor.next]; char === " " || char === "\t"; char = cursor.text[++cursor.next]) {
    cursor.nextColumn += char === " " ? 1 : 4 - (cursor.nextColumn % 4);
  }
}

const indentOf = (cursor: Cursor): number => cursor.nextColumn - cursor.column;
const atEnd = (cursor: Cursor): boolean => cursor.next >= cursor.text.length;

function takeQuoteMark(cursor: Cursor): boolean {
  if (indentOf(cursor) > 3 || cursor.text[cursor.next] !== ">") return false;
  skip(cursor, 1);
  if (indentOf(cursor) > 0) cursor.column++;
  return true;
}

/** How many of the open containers go on in this line. */
function continueContainers(cursor: Cursor, { containers, emptyItem }: State): number {
  let depth = 0;
  for (const container of containers) {
    if (container === "quote") {
      if (!takeQuoteMark(cursor)) break;
    } else if (atEnd(cursor)) {
      if (emptyItem && depth === containers.length - 1) break;
    } else if (indentOf(cursor) >= container) cursor.column += container;
    else break;
    depth++;
  }
  return depth;
}

/** The width of the list item that starts here, if one does. */
function takeListMarker(cursor: Cursor, interrupting: boolean): number | undefined {
  const rest = cursor.text.slice(cursor.next);
  const marker = LIST_MARKER.exec(rest);
  if (!marker) return undefined;
  if (interrupting && (Number(marker[1] ?? 1) !== 1 || !/[^ \t]/.test(rest.slice(marker[0].length)))) return undefined;
  const width = indentOf(cursor) + marker[0].length;
  skip(cursor, marker[0].length);
  const padding = atEnd(cursor) || indentOf(cursor) > 4 ? 1 : indentOf(cursor);
  cursor.column = Math.min(cursor.nextColumn, cursor.column + padding);
  return width + padding;
}

/** Where the line's closing run of one rule character and spaces begins. */
function ruleStart(text: string): number {
  let start = text.length;
  let mark: string | undefined;
  for (; start > 0; start--) {
    const char = text.charAt(start - 1);
    if (char === " " || char === "\t") continue;
    mark ??= "-*_".includes(char) ? char : "";
    if (char !== mark) break;
  }
  return start;
}

function leafKind(cursor: Cursor, interrupting: boolean, ruleFrom: number): LineKind | undefined {
  if (!"#`~=-*_".includes(cursor.text.charAt(cursor.next))) return undefined;
  const rest = cursor.text.slice(cursor.next);
  if (/^#{1,6}(?:[ \t]|$)/.test(rest)) return "heading";
  if (OPENER.test(rest)) return "open";
  if (interrupting && /^(?:=+|-+)[ \t]*$/.test(rest)) return "underline";
  return cursor.next >= ruleFrom && /^\S[ \t]*\S[ \t]*\S/.test(rest) ? "rule" : undefined;
}

function scanLine(text: string, state: State): Line {
  const cursor: Cursor = { text, column: 0, next: 0, nextColumn: 0 };
  skip(cursor, 0);
  let depth = continueContainers(cursor, state);
  const continued = depth === state.containers.length;
  if (state.fence !== undefined && continued) {
    const rest = text.slice(cursor.next);
    const closes = indentOf(cursor) < 4 && rest.startsWith(state.fence) && /^(?:`+|~+)[ \t]*$/.test(rest);
    if (closes) state.fence = undefined;
    return { text, kind: closes ? "close" : "code", start: cursor.next, first: false };
  }

  const ruleFrom = ruleStart(text);
  let kind: LineKind | undefined;
  let opened: Container | undefined;
  while (kind === undefined) {
    const interrupting = state.inParagraph && continued;
    if (atEnd(cursor)) kind = "blank";
    else if (indentOf(cursor) > 3) kind = state.inParagraph ? "text" : "indented";
    else kind = leafKind(cursor, interrupting, ruleFrom);
    if (kind !== undefined) break;
    const container = takeQuoteMark(cursor) ? "quote" : takeListMarker(cursor, interrupting);
    if (container === undefined) kind = "text";
    else {
      state.containers.length = depth++;
      state.containers.push(container);
      state.inParagraph = false;
      opened = container;
    }
  }

  const first = kind === "text" && !state.inParagraph;
  // A paragraph goes on lazily, without the marks of its containers.
  if (kind !== "text" || first) state.containers.length = depth;
  state.inParagraph = kind === "text";
  state.emptyItem = kind === "blank" && typeof opened === "number";
  state.fence = kind === "open" ? OPENER.exec(text.slice(cursor.next))?.[0] : undefined;
  return { text, kind, start: cursor.next, first };
}
