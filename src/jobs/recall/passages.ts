import { scanBlocks } from "../../base/text/blocks.ts";
import type { Line } from "../../base/text/lines.ts";

/** A list or a run of lines is broken at the next line once it has this many characters. */
const ENOUGH = 400;
const SHORTEST_TURN = 80;
/** Nothing is longer: not a single line, and not a block of code. */
export const LONGEST = 1600;

export interface Passage {
  text: string;
  /** The headings above it, outermost first. */
  headings: string[];
}

/** Pieces of at most half of `LONGEST`, ending at sentences where there are any. */
function sentencesOf(text: string): string[] {
  return (
    text.match(
      new RegExp(
        String.raw`[^]{1,${LONGEST / 2}}(?:$|[.!?]\s|[。！？\n])|[^]{1,${LONGEST / 2}}\s|[^]{1,${LONGEST / 2}}`,
        "gu",
      ),
    ) ?? []
  );
}

/** Whether a passage of this length ends before the line: at a speaker's turn, a list item or a table row. */
function endsBefore({ kind, first, text }: Line, length: number): boolean {
  if (kind === "code" || kind === "close") return false;
  if (length >= SHORTEST_TURN && /^(?:- )?[^:.]{1,40}:\** /.test(text)) return true;
  return length >= ENOUGH && (first || kind !== "text" || text.startsWith("|"));
}

/** Splits a document into paragraphs, keeping code blocks and short lists whole. */
export function passagesOf(text: string): Passage[] {
  const passages: Passage[] = [];
  let headings: { level: number; title: string }[] = [];
  let titles: string[] = [];
  let current = "";
  let tableHead: string[] = [];
  let bare: string | undefined;
  const flush = (): void => {
    for (const part of current.length > LONGEST ? sentencesOf(current) : [current]) {
      if (/[\p{L}\p{N}]/u.test(part)) passages.push({ text: part.trim(), headings: titles });
    }
    if (current !== "") bare = undefined;
    current = "";
  };
  // A heading with nothing under it may be the fact itself.
  const flushHeading = (): void => void (bare && passages.push({ text: bare, headings: titles.slice(0, -1) }));

  for (const line of scanBlocks(text).lines) {
    if (line.kind === "blank" || line.kind === "heading" || endsBefore(line, current.length)) flush();
    if (line.kind === "heading") {
      const [, marks = "", title = ""] = /^(#+)\s*(.*)/.exec(line.text.slice(line.start)) ?? [];
      if (marks.length <= (headings.at(-1)?.level ?? 0)) flushHeading();
      headings = [
        ...headings.filter(({ level }) => level < marks.length),
        { level: marks.length, title: title.slice(0, 300) },
      ];
      titles = headings.map((heading) => heading.title);
      bare = title;
    } else if (line.kind !== "blank") {
      const isRow = line.text.startsWith("|");
      // A later part of a table needs the names of its columns.
      if (current === "" && isRow && tableHead.length === 2) current = tableHead.join("");
      tableHead = isRow ? [...tableHead, `${line.text}\n`].slice(0, 2) : [];
      current += `${line.text}\n`;
    }
    if (line.kind === "blank" || line.kind === "heading") tableHead = [];
  }
  flush();
  flushHeading();
  return passages;
}
