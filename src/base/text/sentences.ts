/** Where sentences begin and end, in text as people type it. */

import type { Span } from "./span.ts";
import { oneLine } from "./strings.ts";

/** In characters, on each side. */
const REACH = 300;

const ITEM = String.raw`[ \t]*(?:[-+*•◦]|\d+[.)]) `;
/** A full stop counts only after a long word, and a line end only where no sentence can run over it. */
const SURE_END = new RegExp(
  String.raw`[!?](?=\s)|[。！？]|(?<=(?<![\p{L}.])\p{L}{5,})\.(?=\s+[^\s\p{Ll}\d])|\.(?=\n)|\n(?=\n|${ITEM}|>)|(?<=^(?:${ITEM}|>).*)\n`,
  "gmu",
);
const STARTS_WITH_MARKER = new RegExp(String.raw`^[\s>]*(?:${ITEM})?`);

function startOf(text: string, start: number): number {
  const from = Math.max(0, start - REACH);
  const before = text.slice(from, start);
  // Whoever quoted from here took it for the start of a sentence.
  if (/[.!?]\s+$/.test(before)) return start;
  const last = [...text.slice(from, start + 1).matchAll(SURE_END)].findLast(({ index }) => index < before.length);
  return last ? from + last.index + 1 : from === 0 ? 0 : from + before.search(/\s|$/);
}

function endOf(text: string, end: number): number {
  if (/[.!?。！？]/.test(text[end - 1] ?? "") && !/^\w/.test(text.slice(end))) return end;
  if (/^[.!?]+(?:\s|$)/.test(text.slice(end, end + 5))) return end + 1;
  const next = [...text.slice(0, end + REACH).matchAll(SURE_END)].find(({ index }) => index >= end);
  return next ? next.index + 1 : end + REACH >= text.length ? text.length : text.lastIndexOf(" ", end + REACH);
}

/** The line that a list hangs from, such as "Never offer these again:". */
function leadInOf(text: string, start: number): string | undefined {
  const lines = text.slice(0, start).split("\n");
  const isItem = (line: string): boolean => line.trim() === "" || new RegExp(`^${ITEM}`).test(line);
  const above = lines.slice(0, -1).findLast((line) => !isItem(line));
  const isInList = new RegExp(`^${ITEM}`).test(text.slice(text.lastIndexOf("\n", start) + 1));
  return above !== undefined && (isInList || /:[\s*_]*$/.test(above)) ? oneLine(above.slice(-REACH)) : undefined;
}

/**
 * Widens a quotation to its whole sentences, on one line. In doubt it takes more, as "Dr." and "1." end none. "…" stands where
 * words were left out of a sentence or a list.
 */
export function sentencesAround(text: string, [start, end]: Span): string {
  const from = startOf(text, start);
  const to = Math.max(end, endOf(text, end));
  const words = oneLine(text.slice(from, to).replace(STARTS_WITH_MARKER, ""));
  const first = from + text.slice(from).search(/\S/);
  const leadIn = leadInOf(text, first);
  const isCutBefore = from > 0 && from < start && !/[.!?。！？\n]/.test(text[from - 1] ?? "");
  const isCutAfter = to < text.length && !/[.!?。！？\n]/.test(text[to - 1] ?? "");
  return `${leadIn ? `${leadIn} … ` : isCutBefore ? "…" : ""}${words}${isCutAfter ? "…" : ""}`.toWellFormed();
}

/** A long line that is no heading and ends in mid-sentence, before one that goes on in lower case and has no label. */
const WRAP = /\n(?<=^(?![#|])[^\n]{50,200}[\p{L}\p{N},;*\]]\n)>? *(?=[\p{Ll}\d$€£])(?!\S+: |\d+[.)] )/gmu;

/** Prose that was wrapped by hand, with each paragraph on one line. */
export const unwrapped = (text: string): string => text.replace(WRAP, " ");
