/** Splits the markdown of a note into the pieces that a delta can tell. */

import { scanBlocks } from "../../base/text/blocks.ts";
import type { Line } from "../../base/text/lines.ts";

/** A line of a note or a whole block of code. */
export interface Passage {
  text: string;
  /** What gives it its meaning, outermost first: headings, a line that leads into it, the list items around it, its table's head. */
  context: string[];
}

/** A line that names what follows: it ends in a colon, or is all in bold. */
const LABEL = /[:：][*_]*$|^\*\*[^*]+\*\*$/;
/** Headings have 1 to 6. */
const [LABEL_DEPTH, PARAGRAPH_DEPTH, LIST_DEPTH, TABLE_DEPTH] = [7, 8, 9, 1000];
const TABLE_RULE = /^\|? *:?-+:? *\|[ :|-]*$/;

/** How deeply a line is nested, for one that later lines can stand under. A lower number holds a higher one. */
function depthOf({ kind, text, first }: Line): number | undefined {
  if (kind === "heading") return text.search(/[^#]/);
  const item = /^([\s>]*)(?:[-+*]|\d+[.)]) /.exec(text);
  if (item) return LIST_DEPTH + (item[1]?.replaceAll("\t", "    ").length ?? 0);
  if (LABEL.test(text)) return LABEL_DEPTH;
  // A paragraph's first line, when it is a name or runs on into the next.
  return first && !text.startsWith("|") && !/[.!?。\]]\W*$/.test(text) ? PARAGRAPH_DEPTH : undefined;
}

export function passagesIn(markdown: string): Passage[] {
  const passages: Passage[] = [];
  let above: { depth: number; text: string }[] = [];
  for (const line of scanBlocks(markdown).lines) {
    const { kind, text } = line;
    const last = passages.at(-1);
    if (last && (kind === "code" || kind === "close")) last.text += `\n${text}`;
    else if (kind === "blank") above = above.filter(({ depth }) => depth !== PARAGRAPH_DEPTH && depth !== TABLE_DEPTH);
    else if (last && TABLE_RULE.test(text)) {
      last.text += `\n${text}`;
      above.push({ depth: TABLE_DEPTH, text: last.text });
    } else {
      const depth = depthOf(line);
      // A new paragraph at the margin ends a list.
      const endsFrom = depth ?? (line.first && !/^\s/.test(text) ? PARAGRAPH_DEPTH : TABLE_DEPTH + 1);
      above = above.filter((outer) => outer.depth < endsFrom);
      passages.push({ text, context: above.map((outer) => outer.text) });
      if (depth !== undefined) above.push({ depth, text });
    }
  }
  return passages;
}
