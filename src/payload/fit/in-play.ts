/** Notes that the stable tier had no room for, shown in the changing tier. Every `limit` is a share of the budget. */

import type { Note } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

/** A note for Notes in play. Of one that the stable tier has cut, only the part that is missing there. */
function inPlay(note: Note, inPlayAs: Note["inPlayAs"], selection: Selection): Note {
  const form = selection.forms.get(note);
  const copy: Note = { ...note, section: "Notes in play", inPlayAs, pinned: false };
  if (typeof form !== "number") return copy;
  return { ...copy, isContinued: true, text: selection.layout.leftOut(note, form), brief: undefined };
}

/** Of the notes that are not in whole, those that activity names and those that were only edited. Best first. */
export function notesInPlay(selection: Selection, named: Note[], edited: Note[]): { named: Note[]; edited: Note[] } {
  const waiting = (notes: Note[]): Note[] =>
    notes.filter((note) => !selection.isWhole(note)).slice(0, TUNING.mostInPlay);
  const isNamed = new Set(waiting(named));
  return {
    named: [...isNamed].map((note, place) => ({ ...inPlay(note, "named", selection), priority: isNamed.size - place })),
    edited: waiting(edited.filter((note) => !isNamed.has(note))).map((note) => inPlay(note, "edited", selection)),
  };
}

/** The edited notes' own room, which no activity can take: the best in whole, briefs, and the names of the rest. */
export function takeEdited(selection: Selection, edited: Note[]): void {
  const room = Math.min(TUNING.inPlay, TUNING.edited * (1 - selection.used));
  const limit = selection.used + room;
  const beforeNames = limit - TUNING.editedNames * room;
  selection.takeWhole(edited, beforeNames);
  selection.takeBriefs(edited, beforeNames);
  const hidden = edited.filter((note) => !selection.forms.has(note));
  selection.addMap({ section: "Notes in play", hidden, shown: [] }, limit);
}

/** Fills the rest of the budget: edited notes, then the others by rank, and any room that none fits with a part of one. */
export function takeNextBest(selection: Selection, notes: Note[], playing: { named: Note[]; edited: Note[] }): void {
  selection.takeWhole(playing.edited, 1);
  selection.takeBriefs(playing.edited, Math.min(1, selection.used + TUNING.briefs));

  const taken = [...playing.named, ...playing.edited];
  const ids = new Set(taken.map(({ id }) => id));
  // A brief would be wasted on a note that also comes in whole, so those that have one come last.
  const others = notes.filter((note) => !selection.isWhole(note) && !ids.has(note.id));
  const [briefed, unbriefed] = partition(others, (note) => selection.forms.get(note) === "brief");
  const waiting = unbriefed.concat(briefed);
  function* fitting(): Generator<Note> {
    for (const note of waiting)
      if (selection.mayFit(note, 1) || typeof selection.forms.get(note) === "number")
        yield inPlay(note, "next best", selection);
  }
  selection.takeWhole(fitting(), 1);
  if (1 - selection.used < 2 * TUNING.crumb) return;
  const best = waiting.filter((note) => !selection.isWhole(note)).slice(0, TUNING.mostCuts);
  for (const note of [...taken, ...best.map((next) => inPlay(next, "next best", selection))])
    selection.stretch([note], 1);
}
