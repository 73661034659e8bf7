import type { Item } from "../../base/item.ts";
import { compareText } from "../../base/text/strings.ts";
import type { Selection } from "./selection.ts";

/** Shares of the room that pins leave: the index comes first, then whole notes, then briefs. */
const INDEX_SHARE = 0.25;
const BRIEF_SHARE = 0.15;
/** A note larger than this share waits until the others have had their turn, unless it has a priority. */
const HUGE = 1 / 3;

const comesFirst = (item: Item): boolean => item.pinned === true || item.section === "Long-term memory";

export const byRank = (a: Item, b: Item): number =>
  Number(b.pinned ?? false) - Number(a.pinned ?? false) ||
  (b.priority ?? 0) - (a.priority ?? 0) ||
  (b.time ?? 0) - (a.time ?? 0) ||
  compareText(a.id, b.id);

/** Fills the stable tier up to `limit`. `ranked` is in the order of `byRank`. Nothing here depends on recent activity. */
export function fitStable(selection: Selection, ranked: Item[], limit: number): void {
  const first = ranked.filter(comesFirst);
  const notes = ranked.filter((item) => !comesFirst(item));
  const room = (): number => limit - selection.used;

  // Everything that comes first gets a foothold before any of it goes in whole, and the index keeps a corner.
  for (const item of first) if (item.section === "Long-term memory") selection.takeShort(item, limit);
  for (const item of first) if (item.section === "Reference") selection.take(item, "line", limit / 2);
  const firstLimit = limit - (notes.length > 0 ? 0.02 : 0);
  for (const item of first.toSorted((a, b) => Number(b.pinned ?? false) - Number(a.pinned ?? false))) {
    // Long-term memory may not starve the notes.
    selection.take(item, "whole", item.pinned || notes.length === 0 ? firstLimit : limit - 0.1 * room());
  }
  const cutLimit = limit - (notes.length > 0 ? 0.25 * room() : 0);
  for (const item of first) selection.takeShort(item, cutLimit);
  selection.stretch(first, cutLimit);

  const forNotes = room();
  takeLines(selection, notes, selection.used + INDEX_SHARE * forNotes);
  const wholeLimit = limit - BRIEF_SHARE * forNotes;
  for (const note of notes) {
    if (selection.mayFit(note, wholeLimit) && ((note.priority ?? 0) > 0 || selection.cost(note) < HUGE * forNotes))
      selection.take(note, "whole", wholeLimit);
  }
  takeBriefs(selection, notes, limit);
  for (const item of ranked) if (selection.mayFit(item, limit)) selection.take(item, "whole", limit);
  takeLines(selection, notes, limit);
  selection.stretch([...first, ...notes], limit);
}

/** `--light`: the index first, then as many briefs as fit. */
export function fitSummaries(selection: Selection, ranked: Item[], limit: number): void {
  const summarise = (item: Item): boolean =>
    item.brief ? selection.take(item, "brief", limit) : selection.takeShort(item, limit);
  ranked.filter(comesFirst).every(summarise);
  takeLines(selection, ranked, selection.used + (limit - selection.used) / 2);
  ranked.every(summarise);
  takeLines(selection, ranked, limit);
}

/** Lines and briefs are all about one size, so after a few misses the rest need not be measured. */
function takeWhileRoom(items: Item[], take: (item: Item) => boolean): void {
  let misses = 0;
  for (const item of items) if (!take(item) && ++misses > 10) return;
}

function takeLines(selection: Selection, notes: Item[], limit: number): void {
  takeWhileRoom(notes, (note) => note.section !== "Reference" || selection.take(note, "line", limit));
}

function takeBriefs(selection: Selection, notes: Item[], limit: number): void {
  takeWhileRoom(notes, (note) => selection.isWhole(note) || selection.takeShort(note, limit));
}
