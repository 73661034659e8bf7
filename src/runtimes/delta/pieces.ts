/** Puts news into words, one piece for each thing to tell. */

import { MEDIA } from "../../base/item.ts";
import { groupBy, partition } from "../../base/maps.ts";
import { plural, shorten } from "../../base/text/strings.ts";
import { hasMark } from "../../payload/corrections/mark-start.ts";
import type { LinePart } from "../../payload/manifest.ts";
import { isLinePart } from "../../payload/manifest.ts";
import type { Published } from "../published.ts";
import type { News } from "./compare.ts";
import type { Named } from "./gone.ts";
import type { NewLine } from "./lines.ts";
import type { ChangedNote } from "./notes.ts";
import type { Passage } from "./passages.ts";

export const CORRECTIONS = "Corrections";
const MARKED = "Now marked as out of date";
/** The order in which sections are told: what bears most on the work in hand comes first. */
export const ORDER = [
  CORRECTIONS,
  MARKED,
  "Possibly outdated",
  "Facts",
  "Status",
  "Calendar",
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
const GONE: Record<Named["kind"], string> = {
  note: "Deleted, renamed, retired or hidden from you",
  message: "Deleted, so do not rely on it",
  event: "No longer at this time (cancelled, declined or moved)",
  task: "No longer open, or changed",
  feedback: "Taken back, replaced or too old to be shown",
  fact: "Ended, dropped or deleted, so do not rely on it",
  suggestion: "Settled or taken back",
  status: "No longer stale or missing",
};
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
  when: number;
  /** The note or channel by which it is named when it does not fit. */
  name?: string;
}

const headingOf = (section: string): string =>
  `\n## ${section}${INTRODUCTIONS[section] ? `\n${INTRODUCTIONS[section]}` : ""}`;

const startOf = (text: string): string => shorten(text.split("\n")[0] ?? "", PARENT_CHARS);

function changeOf({ part, isChanged, wasAt }: NewLine): string {
  if (wasAt !== undefined && wasAt !== part.slot?.when) return ` [moved from ${wasAt}]`;
  return isChanged || wasAt !== undefined ? " [changed since you saw it]" : "";
}

function linePiece(line: NewLine, payload: Published, byId: Map<string, LinePart>): Piece {
  const { part } = line;
  const text = payload.textIn(part.range);
  const parent = byId.get(part.parent ?? "");
  const section = hasMark(text) ? MARKED : part.isCorrection ? CORRECTIONS : part.section;
  return {
    section,
    above: [
      headingOf(section),
      ...payload.headingsOf(part),
      ...(parent ? [startOf(payload.textIn(parent.range))] : []),
    ],
    parts: (part.slot ? text.replace(/$/m, changeOf(line)) : text + (section === MARKED ? "" : changeOf(line))).split(
      "\n",
    ),
    asParent: startOf(text),
    // Of events, the soonest matter most.
    when: (part.slot ? -1 : 1) * (part.time ?? 0),
    name: part.group,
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
    isFiller: note.part.form !== "whole" && section === "Reference",
    when: Number(how === "edited"),
    name: note.part.title,
  });
  if (how === "new") return [piece(note.part.section, [note.heading], passages)];
  // A ticket that has gone is as much news as one that has come.
  if (note.part.isSnapshot && removed > 0)
    return [piece(note.part.section, [note.heading, "This replaces your copy:"], note.passages)];
  const [marked, others] = partition(passages, ({ text }) => hasMark(text));
  const lost = Math.max(0, removed - marked.length);
  const isOnlyMarked = marked.length > 0 && others.length + lost === 0;
  return [
    ...(marked.length > 0 ? [piece(MARKED, [note.heading], marked)] : []),
    ...(isOnlyMarked ? [] : [piece(note.part.section, [note.heading, remarkOn(change, others.length, lost)], others)]),
  ];
}

function gonePiece(section: string, gone: Named[]): Piece {
  const why = section === MEDIA.inbox ? "No longer pending" : GONE[gone[0]?.kind ?? "note"];
  const names = gone.map(({ name, slot }) => (slot ? `${name} of ${slot.when}` : name)).join(", ");
  return { section, above: [headingOf(section)], parts: [`${why}: ${names}`], when: Number.MAX_VALUE };
}

export function piecesOf({ lines, notes, gone }: News, payload: Published): Piece[] {
  const byId = new Map(payload.manifest.parts.filter(isLinePart).map((part) => [part.id, part]));
  const pieces = [
    ...[...groupBy(gone, ({ section }) => section)].map(([section, own]) => gonePiece(section, own)),
    ...lines.map((line) => linePiece(line, payload, byId)),
    ...notes.flatMap(notePieces),
  ];
  return pieces.sort((a, b) => ORDER.indexOf(a.section) - ORDER.indexOf(b.section));
}
