/** Divides a mail's text into what the sender wrote and what stands as another mail. */

import { type Boundary, boundaryAt, QUOTE_MARK } from "./boundary.ts";

export interface Part {
  /** A `quote` has a mark on each line. An `embedded` mail has none, so it runs to the end and the sender's words can hide in it. */
  form: "own" | "quote" | "embedded";
  /** What its boundary says. A quote can be without one. */
  kind?: Boundary["kind"];
  /** The lines of the boundary. */
  head: string[];
  lines: string[];
}

export const unquoted = (line: string): string => line.replace(QUOTE_MARK, "").trim();

function firstWritten(lines: string[], from: number): number {
  let at = from;
  while (at < lines.length && lines[at] === "") at++;
  return at;
}

/** Where the quote that starts at a line ends. Blank lines inside it belong to it. */
function endOfQuote(lines: string[], start: number): number {
  let end = start;
  for (let at = start; QUOTE_MARK.test(lines[at] ?? ""); at = firstWritten(lines, end)) end = at + 1;
  return end;
}

/** The start of a quote, without its marks: enough lines to hold a mail's headers. */
const openingOf = (lines: string[], start = 0): string[] => lines.slice(start, start + 30).map(unquoted);

/** Apple Mail and Hotmail put the boundary inside the quote. Its start stands for a rule, under which headers can come in any order. */
function kindWithin(quote: string[]): Part["kind"] {
  const inner = openingOf(quote);
  return (boundaryAt(inner, firstWritten(inner, 0)) ?? boundaryAt(["-----", ...inner], 0))?.kind;
}

/** The lines that introduce a part, also when they stand inside its quote. */
export function headersOf({ head, lines }: Part): string[] {
  if (head.length > 0) return head;
  const inner = openingOf(lines);
  const start = firstWritten(inner, 0);
  return inner.slice(start, start + (boundaryAt(inner, start)?.length ?? 0));
}

/** "Forwarded message:" can stand above the quote that has the headers. */
function isCaptionOfQuote(lines: string[], at: number): boolean {
  if (!/[:：]$/.test(lines[at] ?? "")) return false;
  const start = firstWritten(lines, at + 1);
  if (!QUOTE_MARK.test(lines[start] ?? "")) return false;
  return boundaryAt([lines[at] ?? "", ...openingOf(lines, start)], 0)?.kind === "forwarded";
}

export function partsOf(lines: string[]): Part[] {
  const parts: Part[] = [];
  let inCode = false;
  for (let at = 0; at < lines.length; ) {
    const line = lines[at] ?? "";
    if (line.startsWith("```")) inCode = !inCode;
    const isQuote = !inCode && QUOTE_MARK.test(line);
    const boundary: Boundary | undefined =
      inCode || isQuote
        ? undefined
        : isCaptionOfQuote(lines, at)
          ? { kind: "forwarded", length: 1 }
          : boundaryAt(lines, at);
    if (!boundary && !isQuote) {
      const last = parts.at(-1);
      if (last?.form === "own") last.lines.push(line);
      else parts.push({ form: "own", head: [], lines: [line] });
      at++;
      continue;
    }
    const head = lines.slice(at, at + (boundary?.length ?? 0));
    const start = firstWritten(lines, at + head.length);
    const end = endOfQuote(lines, start);
    // "Here is what Bo sent me:" is the sender's own line, and more of them may follow the pasted mail.
    const isPasted = boundary?.kind === "forwarded" && /[:：]$/.test(line) && !/forward/i.test(line);
    if (end === start)
      return [
        ...parts,
        { form: "embedded", kind: isPasted ? "doubt" : boundary?.kind, head, lines: lines.slice(start) },
      ];
    const quote = lines.slice(start, end);
    parts.push({ form: "quote", kind: boundary?.kind ?? kindWithin(quote), head, lines: quote });
    at = end;
  }
  return parts;
}
