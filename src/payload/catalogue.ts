import type { Note } from "../base/item.ts";
import { comesFirst } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText } from "../base/text/strings.ts";
import type { FindNamed } from "./in-play.ts";
import { nameFinder } from "./in-play.ts";
import { linkFinder } from "./links.ts";
import type { Rank } from "./rank.ts";
import { byWorth, rankNotes } from "./rank.ts";
import { withRepeatedLines } from "./repeated.ts";

/** The notes of the stable tier, ready for choosing from. */
export interface Catalogue {
  /** Best for their size first, with one of each set of identical notes. */
  ranks: Rank[];
  notes: Note[];
  /** The same notes, likeliest first whatever their size. */
  likeliest: Note[];
  duplicates: Note[];
  findNamed: FindNamed;
}

const MOST_NAMED = 10;

/** The title is a fact too: "Paid" under two clients' names must keep both names. */
function withCopies(note: Note, copies: Note[]): Note {
  const titles = copies.map(({ title }) => title);
  const more = titles.length > MOST_NAMED ? `, and ${titles.length - MOST_NAMED} more` : "";
  const also = `\n\n(The same text is also in: ${titles.slice(0, MOST_NAMED).join(", ")}${more}.)`;
  const all = [note, ...copies];
  return {
    ...note,
    brief: note.brief && copies.every(({ brief }) => brief === note.brief) ? note.brief + also : note.brief,
    names: all.flatMap(({ names = [] }) => names),
    text: note.text + also,
    signals: note.signals && { ...note.signals, edits: all.flatMap(({ signals }) => signals?.edits ?? []) },
  };
}

/** Of identical notes, the one that goes in first or has the highest priority is kept. */
const byClaim = (a: Note, b: Note): number =>
  Number(comesFirst(b)) - Number(comesFirst(a)) || (b.priority ?? 0) - (a.priority ?? 0);

/** One of each set of identical notes, in the order of their ids, and the others. */
function withoutCopies(all: Note[], light: boolean): { distinct: Note[]; duplicates: Note[] } {
  // A light payload shows summaries, so there they are what must be equal.
  const keyOf = ({ text, brief, flagged = "", marks = [] }: Note): string =>
    text + flagged + marks.map(({ id }) => id).join() + (light ? (brief ?? "") : "");
  const duplicates: Note[] = [];
  const sets = groupBy(
    all.toSorted((a, b) => compareText(a.id, b.id)),
    keyOf,
  );
  const distinct = [...sets.values()].map((same) => {
    if (same.length === 1) return same[0] as Note;
    const [kept, ...others] = same.sort(byClaim) as [Note, ...Note[]];
    // A MEMORY.md can come from the workspace and from a `docs` root around it.
    const copies = others.filter(({ place }) => place === undefined || place !== kept.place);
    for (const copy of copies) duplicates.push(copy);
    return copies.length > 0 ? withCopies(kept, copies) : kept;
  });
  return { distinct, duplicates };
}

export function catalogueOf(all: Note[], light: boolean): Catalogue {
  const { distinct, duplicates } = withoutCopies(all, light);
  const byId = withRepeatedLines(distinct);
  const findLinked = linkFinder(byId);
  const ranks = rankNotes(byId, findLinked);
  const notes = ranks.map(({ note }) => note);
  const likeliest = ranks.toSorted(byWorth).map(({ note }) => note);
  return {
    ranks,
    notes,
    likeliest,
    duplicates,
    findNamed: nameFinder(notes, (key) => byId[findLinked(key) ?? -1]),
  };
}
