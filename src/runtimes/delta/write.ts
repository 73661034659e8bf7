/** Writes news within a cap. */

import { groupBy } from "../../base/maps.ts";
import { formatNumber, shorten } from "../../base/text/strings.ts";
import { CORRECTIONS, ORDER, type Piece } from "./pieces.ts";

/** When not all fits, no one note or message takes more of the cap than this, unless there are very few. */
const LARGEST_SHARE = 0.25;
const ALL_BUT_HEADINGS = 0.8;
/** For the line that says what did not fit, without its advice. */
const LAST_LINE_BYTES = 700;
/** A shorter start of a line is not worth showing. */
const LEAST_CUT_CHARS = 100;

const bytes = (text: string): number => Buffer.byteLength(text);

/** A cut falls between parts, so that it leaves no block of code open. Only a line of prose is cut in its middle. */
function cutTo(piece: Piece, most: number): Piece {
  const parts: string[] = [];
  let room = most;
  for (const part of piece.parts) {
    room -= bytes(part) + 1;
    if (room >= 0) parts.push(part);
    else {
      const length = Math.floor((part.length * (bytes(part) + room)) / bytes(part));
      const start = length > LEAST_CUT_CHARS && !/```|~~~/.test(part) ? [shorten(part, length)] : [];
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
  const newestFirst = pieces.toReversed().sort((a, b) => b.when - a.when);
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
export function writeNews(pieces: Piece[], cap: number, advice: string): string {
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
