/** Reads a compiled payload back into its notes and messages. `clean` sees to it that no source text can pass for a heading of ours. */

import { holdsMessages, SECTIONS } from "../../base/item.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import type { Line } from "../../base/text/lines.ts";

export interface Message {
  section: string;
  /** The headings of its channel and its day, where it has them. */
  group?: string;
  dayHeading?: string;
  /** With its time and author, and any further lines. */
  text: string;
  parent?: Message;
}

/** A line of a note or a whole block of code. */
export interface Passage {
  text: string;
  /** What gives it its meaning, outermost first: headings, a line that leads into it, the list items around it, its table's head. */
  context: string[];
}

export interface Note {
  section: string;
  /** With its labels, as in `### Pricing.md (external, brief)`. */
  heading: string;
  title: string;
  form: "whole" | "part" | "brief";
  passages: Passage[];
}

export interface Entries {
  messages: Message[];
  notes: Note[];
}

const LABELS = / \((?:external|(?:external, )?(brief|shortened))\)$/;
/** These list what is not there, and their counts change with every note. */
const MAP = /^### (?:Map of the (?:other notes|daily notes outside the window)|Also edited in the last two days)$/;
const COUNT_OF_UNSHOWN = /^(?: {2}↳ [\d,]+ repl(?:y|ies)|• [\d,]+ more messages? here) not shown\.$/;
const STARTS_MESSAGE = /^(?:\d\d:\d\d |\d{4}-\d\d-\d\d |• | {2}↳ |- )/;
/** A line that names what follows: it ends in a colon, or is all in bold. */
const LABEL = /[:：][*_]*$|^\*\*[^*]+\*\*$/;
/** Headings have 1 to 6. */
const [LABEL_DEPTH, PARAGRAPH_DEPTH, LIST_DEPTH, TABLE_DEPTH] = [7, 8, 9, 1000];
const TABLE_RULE = /^\|? *:?-+:? *\|[ :|-]*$/;

/** Splits lines before each heading that starts with `marks`. The first part has none, and may be empty. */
function partsOf(lines: Line[], marks: string): { heading?: string; body: Line[] }[] {
  const parts: { heading?: string; body: Line[] }[] = [{ body: [] }];
  for (const line of lines) {
    if (line.kind === "heading" && line.text.startsWith(marks)) parts.push({ heading: line.text, body: [] });
    else parts.at(-1)?.body.push(line);
  }
  return parts;
}

/** How deeply a line is nested, for one that later lines can stand under. A lower number holds a higher one. */
function depthOf({ kind, text, first }: Line): number | undefined {
  if (kind === "heading") return text.search(/[^#]/);
  const item = /^([\s>]*)(?:[-+*]|\d+[.)]) /.exec(text);
  if (item) return LIST_DEPTH + (item[1]?.replaceAll("\t", "    ").length ?? 0);
  if (LABEL.test(text)) return LABEL_DEPTH;
  // A paragraph's first line, when it is a name or runs on into the next.
  return first && !text.startsWith("|") && !/[.!?。\]]\W*$/.test(text) ? PARAGRAPH_DEPTH : undefined;
}

function passagesOf(body: Line[]): Passage[] {
  const passages: Passage[] = [];
  let above: { depth: number; text: string }[] = [];
  for (const line of body) {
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

function noteOf(section: string, heading: string, body: Line[]): Note {
  const name = heading.slice(4).replace(LABELS, "");
  // A line that many notes share has their number in its heading.
  const title = name.replace(/ \(continued\)$/, "").replace(/^(\[§\d+\] stands for this line).*/, "$1");
  const label = LABELS.exec(heading)?.[1];
  const form = label === "brief" ? label : label || name.endsWith(" (continued)") ? "part" : "whole";
  return { section, heading, title, form, passages: passagesOf(body) };
}

function messagesOf(section: string, group: string | undefined, body: Line[]): Message[] {
  const messages: Message[] = [];
  for (const { heading: dayHeading, body: lines } of partsOf(body, "#### ")) {
    for (const { text } of lines) {
      const last = messages.at(-1);
      if (last && text.startsWith("    | ")) last.text += `\n${text}`;
      if (!STARTS_MESSAGE.test(text) || COUNT_OF_UNSHOWN.test(text)) continue;
      const parent = text.startsWith("  ↳ ") ? (last?.parent ?? last) : undefined;
      messages.push({ section, group, dayHeading, text, parent });
    }
  }
  return messages;
}

function holdsNote(section: string, heading: string): boolean {
  if (section === "Earlier") return /\.md$/i.test(heading.replace(LABELS, ""));
  return SECTIONS.some((known) => known === section && !holdsMessages(known));
}

export function entriesOf(payload: string): Entries {
  const entries: Entries = { messages: [], notes: [] };
  for (const part of partsOf([...scanBlocks(payload).lines], "## ").slice(1)) {
    const section = part.heading?.slice(3) ?? "";
    for (const { heading, body } of partsOf(part.body, "### ")) {
      if (heading === undefined || !holdsNote(section, heading))
        entries.messages = entries.messages.concat(messagesOf(section, heading, body));
      else if (!MAP.test(heading)) entries.notes.push(noteOf(section, heading, body));
    }
  }
  return entries;
}
