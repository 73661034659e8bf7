/** Notes that the stable tier had no room for, shown in the changing tier. Their priority there says why. */

import type { Item } from "../../base/item.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

/** Named notes have a priority above 0, edited ones below it, and the next best have this. */
export const NEXT_BEST = -1_000_000;

/** A note for Notes in play. Of one that the stable tier has cut, only the part that is missing there. */
function inPlay(note: Item, priority: number, selection: Selection): Item {
  const form = selection.forms.get(note);
  const copy: Item = { ...note, section: "Notes in play", priority, pinned: false };
  if (typeof form !== "number") return copy;
  return {
    ...copy,
    title: `${note.title ?? note.id} (continued)`,
    text: selection.layout.leftOut(note, form),
    brief: undefined,
  };
}

/** The notes that are not in whole and that activity names, then those that were just edited. */
export function notesInPlay(selection: Selection, named: Item[], edited: Item[]): Item[] {
  const isNamed = new Set(named);
  const notes = [...new Set([...named, ...edited])]
    .filter((note) => !selection.isWhole(note))
    .slice(0, TUNING.mostInPlay);
  return notes.map((note, rank) => inPlay(note, isNamed.has(note) ? TUNING.mostInPlay - rank : -1 - rank, selection));
}

/** Fills the rest of the budget with whole notes by rank, and any room that none fits with a part of one. */
export function takeNextBest(selection: Selection, notes: Item[], alreadyInPlay: Item[]): void {
  const ids = new Set(alreadyInPlay.map(({ id }) => id));
  const waiting = notes.filter((note) => !selection.isWhole(note) && !ids.has(note.id));
  function* fitting(): Generator<Item> {
    for (const note of waiting)
      if (selection.mayFit(note, 1) || typeof selection.forms.get(note) === "number")
        yield inPlay(note, NEXT_BEST, selection);
  }
  selection.takeWhole(fitting(), 1);
  if (1 - selection.used < 2 * TUNING.crumb) return;
  const best = waiting.filter((note) => !selection.isWhole(note)).slice(0, TUNING.mostCuts);
  for (const note of [...alreadyInPlay, ...best.map((next) => inPlay(next, NEXT_BEST, selection))])
    selection.stretch([note], 1);
}
