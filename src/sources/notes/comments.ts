import type { Edit } from "../../base/text/prose.ts";

/** Maths as Obsidian reads it. "$5 and $6" is none. */
export const MATH = /\$\$[^$]{1,2000}\$\$|\$(?=[^\s\d])[^$\n]{1,200}(?<=\S)\$(?!\d)/g;
const ANY_OPENER = new RegExp(String.raw`(?<!\d)%%|<!--|${MATH.source}`, "g");
const HTML_OPENER = /<!--/g;
const WIKI_LINK = /\[\[[^\s[\]][^[\]\n]{0,300}\]\]/;

/** Finds the next `part` at or after a position, and never searches the same stretch twice. */
function finder(text: string, part: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.includes(part, from) ? text.indexOf(part, from) : Number.POSITIVE_INFINITY;
    return found;
  };
}

/** Whether `%% … %%` has its lines to itself, and a space after its opening. `%%time` and `x %% 2` do not. */
const standsAlone = (text: string, start: number, end: number): boolean =>
  (text[start - 1] ?? "\n") === "\n" &&
  /\s/.test(text.charAt(start + 2)) &&
  /^ *(?:\n|$)/.test(text.slice(end, end + 8));

/**
 * The edits that drop comments. `masked` is the text without its code. An unclosed comment is left as text, and so is "50%%".
 *
 * Only Obsidian has `%%` comments, and not inside maths. Many copies of a vault lack its settings, though. So in any
 * other folder, a note with `[[links]]` loses those that stand alone.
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
  const hasMarks = masked.includes("%%") && (isObsidian || WIKI_LINK.test(masked));
  const opener = hasMarks ? ANY_OPENER : HTML_OPENER;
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
    opener.lastIndex = end;
    if (mark === "%%" && !isObsidian && !standsAlone(text, index, end)) continue;
    const spaced = text[index - 1] === " " && /^[ \n]?$/.test(text.charAt(end));
    edits.push({ start: index - Number(spaced), end, text: "" });
  }
  return edits;
}
