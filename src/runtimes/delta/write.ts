/** Puts news into words, within a cap. */

import { groupBy } from "../../base/maps.ts";
import { compareText, formatNumber, plural, shorten } from "../../base/text/strings.ts";
import { type ChangedNote, dayOf, isMarked, type News } from "./compare.ts";
import type { Message, Passage } from "./entries.ts";

const CORRECTIONS = "Corrections";
const MARKED = "Now marked as out of date";
/** The order in which sections are told: what bears most on the work in hand comes first. */
const ORDER = [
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
/** When not all fits, no one note or message takes more of the cap than this, unless there are very few. */
const LARGEST_SHARE = 0.25;
const ALL_BUT_HEADINGS = 0.8;
/** For the line that says what did not fit, without its advice. */
const LAST_LINE_BYTES = 700;
const PARENT_CHARS = 100;

/** One thing to tell. */
interface Piece {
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

const bytes = (text: string): number => Buffer.byteLength(text);
const headingOf = (section: string): string =>
  `\n## ${section}${INTRODUCTIONS[section] ? `\n${INTRODUCTIONS[section]}` : ""}`;

function sectionOf(message: Message): string {
  const isFeedback = message.section === "Feedback" || message.group === "### Feedback";
  if (isMarked(message)) return MARKED;
  const corrects = /^.*?: \w*correction \[|\n {4}\| Replaces the wording: /.test(message.text);
  return isFeedback && corrects ? CORRECTIONS : message.section;
}

const startOf = ({ text }: Message): string => shorten(text.split("\n")[0] ?? "", PARENT_CHARS);

function messagePiece(message: Message): Piece {
  const { group, dayHeading, parent, text } = message;
  const section = sectionOf(message);
  return {
    section,
    above: [headingOf(section), group, dayHeading, parent && startOf(parent)].filter((line) => line !== undefined),
    parts: text.split("\n"),
    asParent: startOf(message),
    when: `${dayOf(message)} ${/\d\d:\d\d/.exec(text)?.[0]}`,
    name: group?.slice(4),
  };
}

/** The passages, each after its heading and its table's head unless those were just written. */
function partsOf(passages: Passage[]): string[] {
  const written = new Set<string | undefined>([undefined]);
  return passages.map(({ heading, tableHead, text }) => {
    const lines = [heading, tableHead].filter((line) => !written.has(line));
    for (const line of [...lines, text]) written.add(line);
    return [...lines, text].join("\n");
  });
}

function notePieces({ note, isNew, passages, removed }: ChangedNote): Piece[] {
  const piece = (section: string, remark: string, told: Passage[]): Piece => ({
    section,
    above: [headingOf(section)],
    parts: [`${note.heading}${remark}`, ...partsOf(told)],
    isFiller: !note.isWhole && section === "Reference",
    when: isNew ? "0" : "1",
    name: note.title,
  });
  if (isNew) return [piece(note.section, "", passages)];
  const [marked, others] = [passages.filter(isMarked), passages.filter((passage) => !isMarked(passage))];
  const lost = Math.max(0, removed - marked.length);
  const gone = `${plural(lost, "line")} of your copy`;
  const remark =
    others.length === 0
      ? `\nIt has lost ${gone}. Read it again before you rely on it.`
      : `\n${lost > 0 ? `These lines are new, and ${gone} went` : "These lines are new"}:`;
  return [
    ...(marked.length > 0 ? [piece(MARKED, "", marked)] : []),
    ...(others.length + lost > 0 ? [piece(note.section, remark, others)] : []),
  ];
}

function piecesOf({ messages, notes, gone }: News): Piece[] {
  const pieces = [
    ...[...groupBy(gone, ([section]) => section)].map(([section, entries]): Piece => {
      const names = shorten(entries.map(([, name]) => name).join(", "), 500);
      const parts = [`No longer here, because it is done, changed or found no room: ${names}`];
      return { section, above: [headingOf(section)], parts, when: "9" };
    }),
    ...messages.map(messagePiece),
    ...notes.flatMap(notePieces),
  ];
  return pieces.sort((a, b) => ORDER.indexOf(a.section) - ORDER.indexOf(b.section));
}

/** A cut falls between parts, so that it leaves no block of code open. Only a line of prose is cut in its middle. */
function cutTo(piece: Piece, most: number): Piece {
  const parts: string[] = [];
  let room = most;
  for (const part of piece.parts) {
    room -= bytes(part) + 1;
    if (room >= 0) parts.push(part);
    else {
      const length = Math.floor((part.length * (bytes(part) + room)) / bytes(part));
      const start = length > PARENT_CHARS && !/```|~~~/.test(part) ? [shorten(part, length)] : [];
      return { ...piece, parts: [...parts, ...start, "[… the rest did not fit]"] };
    }
  }
  return piece;
}

function render(pieces: Piece[]): string {
  const lines: string[] = [];
  let standing: (string | undefined)[] = [];
  for (const { above, parts, asParent } of pieces) {
    const firstNew = above.findIndex((line, depth) => standing[depth] !== line);
    lines.push(...(firstNew < 0 ? [] : above.slice(firstNew)), parts.join("\n"));
    standing = [...above, asParent];
  }
  return lines.join("\n");
}

/** The corrections, then each other section in turn, so that a busy channel cannot crowd out the Inbox. The newest go first. */
function inOrderOfChoice(pieces: Piece[]): Piece[] {
  const turnOf = ({ section, isFiller }: Piece, turn: number): number =>
    section === CORRECTIONS ? -1 : turn + (isFiller ? pieces.length : 0);
  const newestFirst = pieces.toReversed().sort((a, b) => compareText(b.when, a.when));
  const turns = [...groupBy(newestFirst, ({ section }) => section)].flatMap(([section, own]) =>
    own.map((piece, turn) => ({ piece, turn: turnOf(piece, turn), place: ORDER.indexOf(section) })),
  );
  return turns.sort((a, b) => a.turn - b.turn || a.place - b.place).map(({ piece }) => piece);
}

function choose(pieces: Piece[], room: number): Map<Piece, Piece> {
  const chosen = new Map<Piece, Piece>();
  const written = new Set<string>();
  const largest = room * Math.max(LARGEST_SHARE, ALL_BUT_HEADINGS / pieces.length);
  let left = room;
  for (const piece of inOrderOfChoice(pieces)) {
    const shown = cutTo(piece, largest);
    const paths = shown.above.map((_, depth) => shown.above.slice(0, depth + 1).join("\n"));
    const cost =
      bytes([...shown.above.filter((_, depth) => !written.has(paths[depth] ?? "")), ...shown.parts].join("\n")) + 1;
    if (cost > left) continue;
    left -= cost;
    chosen.set(piece, shown);
    for (const path of paths) written.add(path);
  }
  return chosen;
}

function countsOf(pieces: Piece[]): string {
  const counts = [...groupBy(pieces, ({ section }) => section)].map(([section, own]) => {
    const names = [...new Set(own.flatMap(({ name }) => name ?? []))].join(", ");
    return `${formatNumber(own.length)} in ${section}${names ? ` (${shorten(names, 80)})` : ""}`;
  });
  const text = counts.join("; ");
  return bytes(text) <= LAST_LINE_BYTES - 50 ? text : text.replace(/ \(.*?\)(?=;|$)/g, "");
}

/** The news under their headings, in at most `cap` bytes. Empty when there are none. `advice` says how to get what did not fit. */
export function writeNews(news: News, cap: number, advice: string): string {
  const pieces = piecesOf(news);
  const whole = render(pieces);
  if (bytes(whole) <= cap) return whole;

  const room = cap - LAST_LINE_BYTES - bytes(advice);
  const chosen = choose(pieces, room);
  const told = (): string => render(pieces.flatMap((piece) => chosen.get(piece) ?? []));
  // A heading can stand twice, which `choose` does not foresee.
  for (const piece of [...chosen.keys()].reverse()) {
    if (bytes(told()) <= room) break;
    chosen.delete(piece);
  }
  const missed = pieces.filter((piece) => chosen.get(piece) !== piece);
  return `${told()}\n\nDid not fit, or not whole: ${countsOf(missed)}. ${advice}`;
}
