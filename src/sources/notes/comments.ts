import type { Edit } from "../../base/text/prose.ts";

/** Maths as Obsidian reads it. "$5 and $6" is none. */
export const MATH = /\$\$[^$]{1,2000}\$\$|\$(?=[^\s\d])[^$\n]{1,200}(?<=\S)\$(?!\d)/g;
const ANY_OPENER = new RegExp(String.raw`(?<!\d)%%|<!--|${MATH.source}`, "g");
const HTML_OPENER = /<!--/g;

/** Finds the next `part` at or after a position, and never searches the same stretch twice. */
function finder(text: string, part: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.includes(part, from) ? text.indexOf(part, from) : Number.POSITIVE_INFINITY;
    return found;
  };
}

/** Whether two `%%`, with what is `inside` and `after` them, are a notebook's magics, remainders or a template's blank. */
function hasOtherUse(inside: string, after: string): boolean {
  const isMagic = /^[a-z]+\W*\n/.test(inside) || (/\s$/.test(inside) && /^\w/.test(after));
  const isRemainder = /^ \d/.test(inside) && /^ \d/.test(after);
  return isMagic || isRemainder || /^\w*[A-Z_]\w*$/.test(inside);
}

/**
 * The edits that drop comments. `masked` is the text without its code. An unclosed comment is left as text, and so is "50%%".
 *
 * Only Obsidian has `%%` comments, and not inside maths. Many copies of a vault lack its settings, though. So any other
 * folder loses them too, unless the marks plainly have another use.
 */
export function commentEdits(text: string, masked: string, isObsidian: boolean): Edit[] {
  const next = {
    arrow: finder(text, "-->"),
    marks: finder(text, "%%"),
    proseMarks: finder(masked, "%%"),
    line: finder(text, "\n"),
    blank: finder(text, "\n\n"),
  };
  const edits: Edit[] = [];
  const opener = masked.includes("%%") ? ANY_OPENER : HTML_OPENER;
  opener.lastIndex = 0;
  for (let match = opener.exec(masked); match; match = opener.exec(masked)) {
    const { 0: mark, index } = match;
    if (mark.startsWith("$")) continue;
    const from = index + 2;
    const startsLine = /(?:^|\n)[\s>*-]*$/.test(text.slice(Math.max(0, index - 40), index));
    // Backticks inside a comment are not code, so a closer on its line, or that of a block, counts wherever it stands.
    const isPlain = next.marks(from) < next.line(from) || (startsLine && text[from] === "\n");
    const end = mark === "%%" ? (isPlain ? next.marks(from) : next.proseMarks(from)) + 2 : next.arrow(from) + 3;
    // As in CommonMark, an HTML comment that opens in mid-line ends with its paragraph.
    if (end > text.length || (mark === "<!--" && !startsLine && end > next.blank(from))) continue;
    if (mark === "%%" && !isObsidian && hasOtherUse(text.slice(from, end - 2), text.slice(end, end + 8))) continue;
    opener.lastIndex = end;
    const spaced = text[index - 1] === " " && /^[ \n]?$/.test(text.charAt(end));
    edits.push({ start: index - Number(spaced), end, text: "" });
  }
  return edits;
}
