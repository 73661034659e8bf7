/** Puts news into words, one piece for each thing to tell. */

import { groupBy } from "../../base/maps.ts";
import { plural, shorten } from "../../base/text/strings.ts";
import type { News } from "./compare.ts";
import type { Message, Passage } from "./entries.ts";
import { isMarked } from "./keys.ts";
import { dayOf, type NewMessage } from "./messages.ts";
import type { ChangedNote } from "./notes.ts";

export const CORRECTIONS = "Corrections";
const MARKED = "Now marked as out of date";
/** The order in which sections are told: what bears most on the work in hand comes first. */
export const ORDER = [
  CORRECTIONS,
  MARKED,
  "Possibly outdated",
  "Status",
  "Feedback",
  "Working context",
  "Conversations",
  "Slack",
  "Inbox",
  "Tasks",
  "Daily notes",
  "Long-term memory",
  "Notes in play",
  "Reference",
  "Earlier",
];
const INTRODUCTIONS: Record<string, string> = {
  "Possibly outdated": "A note's line, and a later message that may change it. These are hints, and can be wrong.",
};
const GONE: Record<string, string> = {
  Feedback: "Taken back, replaced or too old to be shown",
  Tasks: "No longer open, or changed",
  Inbox: "No longer pending",
  Status: "No longer stale or missing",
};
const GONE_NOTE = "Deleted, renamed, retired or hidden from you";
const PARENT_CHARS = 100;

/** One thing to tell. */
export interface Piece {
  section: string;
  /** What stands above it, from its section's heading down. The piece before it may have written some. */
  above: string[];
  /** Its parts. A piece that is too long keeps the first of them. */
  parts: string[];
  /** How it would stand above a reply. */
  asParent?: string;
  /** It may only have come into the payload because room was freed, so it is chosen last. */
  isFiller?: boolean;
  /** Later pieces are chosen first. */
  when: string;
  /** The note or channel by which it is named when it does not fit. */
  name?: string;
}

const headingOf = (section: string): string =>
  `\n## ${section}${INTRODUCTIONS[section] ? `\n${INTRODUCTIONS[section]}` : ""}`;

function sectionOf(message: Message): string {
  const isFeedback = message.section === "Feedback" || message.group === "### Feedback";
  if (isMarked(message)) return MARKED;
  const corrects = /^.*?: \w*correction \[|\n {4}\| Replaces the wording: /.test(message.text);
  return isFeedback && corrects ? CORRECTIONS : message.section;
}

const startOf = ({ text }: Message): string => shorten(text.split("\n")[0] ?? "", PARENT_CHARS);

function messagePiece(message: NewMessage): Piece {
  const { group, dayHeading, parent, text } = message;
  const section = sectionOf(message);
  return {
    section,
    above: [headingOf(section), group, dayHeading, parent && startOf(parent)].filter((line) => line !== undefined),
    parts: `${text}${message.isChanged && section !== MARKED ? " [changed since you saw it]" : ""}`.split("\n"),
    asParent: startOf(message),
    when: `${dayOf(message)} ${/\d\d:\d\d/.exec(text)?.[0]}`,
    name: group?.slice(4),
  };
}

/** The passages, each after as much of its context as does not stand just above it. */
function partsOf(passages: Passage[]): string[] {
  let standing: string[] = [];
  return passages.map(({ context, text }) => {
    const firstNew = context.findIndex((line, depth) => standing[depth] !== line);
    standing = [...context, text];
    const lines = (firstNew < 0 ? [] : context.slice(firstNew)).map((line) =>
      line.includes("\n") ? line : shorten(line, 2 * PARENT_CHARS),
    );
    return [...lines, text].join("\n");
  });
}

function remarkOn({ how }: ChangedNote, added: number, lost: number): string {
  const gone = `${plural(lost, "line")} of your copy`;
  if (how === "more") return "You did not have these lines:";
  if (added > 0) return `New or changed lines, each below what it belongs to${lost > 0 ? `; ${gone} went` : ""}:`;
  return `${lost > 0 ? `It has lost ${gone}` : "Its lines are in another order"}. Read it again before you rely on it.`;
}

function notePieces(change: ChangedNote): Piece[] {
  const { note, how, passages, removed } = change;
  const piece = (section: string, opening: string[], told: Passage[]): Piece => ({
    section,
    above: [headingOf(section)],
    parts: [opening.join("\n"), ...partsOf(told)],
    isFiller: note.form !== "whole" && section === "Reference",
    when: how === "edited" ? "1" : "0",
    name: note.title,
  });
  if (how === "new") return [piece(note.section, [note.heading], passages)];
  const [marked, others] = [passages.filter(isMarked), passages.filter((passage) => !isMarked(passage))];
  const lost = Math.max(0, removed - marked.length);
  const isOnlyMarked = marked.length > 0 && others.length + lost === 0;
  return [
    ...(marked.length > 0 ? [piece(MARKED, [note.heading], marked)] : []),
    ...(isOnlyMarked ? [] : [piece(note.section, [note.heading, remarkOn(change, others.length, lost)], others)]),
  ];
}

export function piecesOf({ messages, notes, gone }: News): Piece[] {
  const pieces = [
    ...[...groupBy(gone, ({ section }) => section)].map(([section, entries]): Piece => {
      const names = shorten(entries.map(({ name }) => name).join(", "), 500);
      const parts = [`${GONE[section] ?? GONE_NOTE}: ${names}`];
      return { section, above: [headingOf(section)], parts, when: "9" };
    }),
    ...messages.map(messagePiece),
    ...notes.flatMap(notePieces),
  ];
  return pieces.sort((a, b) => ORDER.indexOf(a.section) - ORDER.indexOf(b.section));
}
