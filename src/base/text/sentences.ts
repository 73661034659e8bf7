/** Where sentences begin and end, in text as people type it. In doubt a sentence goes on, as "Dr." and "1." end none. */

import { type Span, spanning } from "./span.ts";
import { oneLine } from "./strings.ts";

/** In characters, on each side of a quotation. */
const REACH = 300;

const ITEM = String.raw`[ \t]*(?:[-+*•◦▪]|\d+[.)]) `;
const IS_ITEM = new RegExp(`^${ITEM}`);
const MARKER = new RegExp(String.raw`^[\s>]*(?:${ITEM})?`);
/** A full stop counts only after a long word, and a line end only where no sentence can run over it. */
const SURE_END = new RegExp(
  String.raw`[!?](?=\s)|[。！？]|(?<=(?<![\p{L}.])\p{L}{5,})\.(?=\s+[^\s\p{Ll}\d])|\.(?=\n)|\n(?=\n|${ITEM}|>)|\n(?<=^(?:${ITEM}|>).*\n)`,
  "gmu",
);
/** A full stop that is enough when a quotation begins right after it. */
const LIKELY_END = /(?<![\p{L}\p{N}.])(?:\p{Ll}{3,}|\p{L}{5,}|[\d,]{3,})\.\s+$/u;
/** What is struck through, quoted or put in brackets is not simply said. */
const ENCLOSED = /(?<!\S)~\S[^~\n]*~|"[^"\n]+"|“[^”\n]+”|„[^“\n]+“|«[^»\n]+»|「[^」\n]+」|\([^()\n]+\)/g;

/** The marks that a span lies within, if any. */
export function enclosureOf(text: string, span: Span): Span | undefined {
  const all = [...text.matchAll(ENCLOSED)].map(({ index, 0: match }): Span => [index, index + match.length]);
  return all.find((one) => one[0] <= span[0] && span[1] <= one[1]);
}

function startOf(text: string, start: number): number {
  const from = Math.max(0, start - REACH);
  const before = text.slice(from, start);
  if (LIKELY_END.test(before) && !/\d/.test(text[start] ?? "")) return start;
  const last = [...text.slice(from, start + 1).matchAll(SURE_END)].findLast(({ index }) => index < before.length);
  return last ? from + last.index + 1 : from === 0 ? 0 : from + before.search(/\s|$/);
}

function endOf(text: string, end: number): number {
  if (/[.!?。！？]/.test(text[end - 1] ?? "") && !/^\w/.test(text.slice(end))) return end;
  if (/^[.!?]+(?:\s|$)/.test(text.slice(end, end + 5))) return end + 1;
  const next = [...text.slice(0, end + REACH).matchAll(SURE_END)].find(({ index }) => index >= end);
  return next ? next.index + 1 : end + REACH >= text.length ? text.length : text.lastIndexOf(" ", end + REACH);
}

/** The whole sentences that hold a span. */
export function sentenceSpan(text: string, span: Span): Span {
  const [start, end] = enclosureOf(text, span) ?? span;
  return spanning([span, [startOf(text, start), endOf(text, end)]]);
}

/** The lines that an item of a list hangs from, outermost first, such as "Never offer these again:". */
function leadInsOf(text: string, start: number): string[] {
  const own = text.slice(text.lastIndexOf("\n", start) + 1);
  const depthOf = (line: string): number => (IS_ITEM.test(line) ? line.search(/\S/) : -1);
  const above = text
    .slice(0, start)
    .split("\n")
    .slice(0, -1)
    .filter((line) => line.trim() !== "");
  const leadIns: string[] = [];
  let depth = IS_ITEM.test(own) ? depthOf(own) : Number(/:[\s*_]*$/.test(above.at(-1) ?? "")) - 1;
  for (const line of above.reverse()) {
    if (depthOf(line) >= depth) continue;
    depth = depthOf(line);
    leadIns.unshift(oneLine(line.replace(MARKER, "").slice(-REACH)));
  }
  return leadIns;
}

/** Where the list ends that a colon opens, as far as the reach goes. */
function afterList(text: string, end: number): number {
  const list = /:[\s*_]*$/.test(text.slice(0, end)) ? /^\s*[^\n]+(?:\n[^\n]+)*/.exec(text.slice(end))?.[0] : undefined;
  return end + (list === undefined ? 0 : list.length <= REACH ? list.length : list.lastIndexOf(" ", REACH));
}

/**
 * A quotation as whole sentences on one line, and the stretch of the text that they are drawn from. "…" stands for words that
 * are left out, and "/" for a line end.
 */
export function sentencesAround(text: string, span: Span): { words: string; span: Span } {
  const [from, end] = sentenceSpan(text, span);
  const to = Math.max(end, afterList(text, end));
  const words = oneLine(
    text
      .slice(from, to)
      .replace(MARKER, "")
      .trim()
      .replace(/\s*\n\s*/g, " / "),
  );
  const leadIns = leadInsOf(text, from + text.slice(from).search(/\S/)).map((line) => `${line} … `);
  const isCut = (place: number): boolean => !/[.!?。！？\n]\s*$/.test(text.slice(Math.max(0, place - 3), place));
  const opening = leadIns.join("") || (from > 0 && isCut(from) ? "…" : "");
  const closing = to < text.length && text[to] !== "\n" && isCut(to) ? "…" : "";
  return { words: `${opening}${words}${closing}`.toWellFormed(), span: [leadIns.length > 0 ? 0 : from, to] };
}

/** Not an item, a heading, a table's row, a fence or a label. */
const PLAIN_LINE = String.raw`>? *(?!${ITEM}|[#|>\x60\n]|[*_]*[^\s:]+(?: [^\s:]+)?:[:*_]* )`;
/** A line end in mid-sentence, in a paragraph that goes on to a full stop. After a short line, only before lower case. */
const WRAP = new RegExp(
  String.raw`\n(?<=^(?![#|\x60])[^\n]{0,200}[\p{L}\p{N},;*\]]\n)(?:(?<=[^\n]{20}\n)|(?=>? *\p{Ll}))(?=(?:${PLAIN_LINE}[^\n]*\n){0,8}?${PLAIN_LINE}[^\n]*[.!?](?:\s|$))>? *`,
  "gmu",
);

/** Prose that was wrapped by hand, with each sentence on one line. */
export const unwrapped = (text: string): string => text.replace(WRAP, " ");
