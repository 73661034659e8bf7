/** Tells what a person wrote from what they pasted. */

import { TUNING } from "./tuning.ts";

export const PASTE = "[pasted text]";

const FENCED = /```[\s\S]*?(?:```|$)/g;
/** How the lines of logs and traces start. */
const MACHINE_START =
  /^(?:.{0,20}\d\d:\d\d:\d\d|\s*(?:\[?(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL)\b|at \S+ ?\(|File "|Traceback |[-+]?\s*[{}\])]+[,;]?$))/;
/** From its header on, a diff's lines start with a sign or a space. */
const DIFF = /^(?:diff --git |--- .*\n\+\+\+ |@@ [-+\d, ]+@@).*(?:\n(?:(?:[-+ @\\]|index |diff ).*)?(?=\n|$))+/gm;
/** What code has, and a sentence seldom. */
const CODE_SIGN = /[{};=\\]|\w\(|\w_\w|[a-z]\.[a-z]{2}|["']:|\w\/\w+\//gi;
const ADDRESS = /\b[a-z]{2,20}:\/\/\S+|@\S+|:[a-z\d_+-]{2,40}:/g;
const FEWEST_LINES = 3;

function isMachineLine(quotedOrNot: string): boolean {
  const line = quotedOrNot.replace(/^> /, "");
  if (MACHINE_START.test(line)) return true;
  const text = line.replace(ADDRESS, "").trim();
  const signs = text.match(CODE_SIGN)?.length ?? 0;
  // "Basic = $40" has one sign.
  return (signs > 1 || /[{;]$/.test(text)) && 3 * signs >= text.split(/\s+/).length;
}

/** Without the stretches of such lines. One other line between two of them belongs to the stretch. */
function withoutMachineLines(text: string): string {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const byMachine = lines.map(isMachineLine);
  const kept: string[] = [];
  for (let start = 0, end = 0; start < lines.length; start = end) {
    end = start + 1;
    while (byMachine[start] && (byMachine[end] || byMachine[end + 1])) end++;
    const stretch = lines.slice(start, end).join("\n");
    const isPaste = byMachine[start] && (end - start >= FEWEST_LINES || stretch.length > 2 * TUNING.shortBlock);
    kept.push(isPaste ? PASTE : stretch);
  }
  return kept.join("\n");
}

/** People also put a command, or a few rules, in a block. */
function isWorthReading(block: string): boolean {
  if (block.length <= TUNING.shortBlock) return true;
  const lines = block.replaceAll("```", "").trim().split(/\n+/);
  const sentences = lines.filter((line) => /\p{L}[.!?。！？]\s*$/u.test(line) && !isMachineLine(line));
  return block.length <= TUNING.proseBlock && 2 * sentences.length > lines.length;
}

/** A message with a mark in place of each pasted block. */
export function withoutPastes(text: string): string {
  if (text.length <= TUNING.shortBlock) return text;
  const unfenced = text.replace(FENCED, (block) => (isWorthReading(block) ? block : PASTE)).replace(DIFF, PASTE);
  return withoutMachineLines(unfenced).replace(/\[pasted text\](?:\s*\[pasted text\])+/g, PASTE);
}
