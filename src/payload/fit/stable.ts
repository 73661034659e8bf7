/** Fills the stable tier. Nothing here depends on activity or on the clock. Every `limit` is a share of the budget. */

import { comesFirst, type Note } from "../../base/item.ts";
import { groupBy, partition } from "../../base/maps.ts";
import { estimate, shareOf } from "../size.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

const SECTIONS = ["Reference", "Long-term memory"] as const;

export interface StableNotes {
  /** Best for their size first. */
  notes: Note[];
  /** The same notes, likeliest first. */
  likeliest: Note[];
  /** What is only named or counted. */
  listed: Note[];
}

/** Each section's map of what has no form yet. The sections share the room by how much each has to name. */
function addMaps(selection: Selection, { likeliest, listed }: StableNotes, limit: number): void {
  const bySection = groupBy(likeliest.concat(listed), ({ section }) => section);
  const maps = SECTIONS.map((section) => {
    const [shown, hidden] = partition(bySection.get(section) ?? [], (item) => selection.forms.has(item));
    return { section, hidden, shown };
  });
  // The smaller goes first, so that the larger gets what it leaves.
  const [smaller, larger] = maps.sort((a, b) => a.hidden.length - b.hidden.length) as [
    (typeof maps)[number],
    (typeof maps)[number],
  ];
  selection.addMap(smaller, selection.used + (limit - selection.used) / 2);
  selection.addMap(larger, limit);
}

/** Every note in whole, if they all fit. */
export function takeAllNotes(selection: Selection, input: StableNotes, limit: number): Selection | undefined {
  if (!input.notes.every((note) => selection.mayFit(note, limit) && selection.take(note, "whole", limit)))
    return undefined;
  // Drawn in a fixed room, so that it does not change with the limit.
  const before = selection.used;
  addMaps(selection, input, before + TUNING.dailyMap);
  return selection.used <= limit ? selection : undefined;
}

/** Pins and MEMORY.md. Each gets a short form before any goes in whole, so that one large pin cannot push out the rest. */
function takeFirst(selection: Selection, first: Note[], hasOthers: boolean, limit: number): void {
  const leaving = (share: number): number => limit - (hasOthers ? share * (limit - selection.used) : 0);
  const pinLimit = limit - (hasOthers ? TUNING.besidePins / 2 : 0);
  const pins = first.filter((note) => note.pinned);
  const pinsFit = pins.reduce((sum, note) => sum + selection.cost(note), selection.used) <= pinLimit;
  for (const note of first) if (!note.pinned || !pinsFit) selection.takeShort(note, limit / 2);
  for (const note of pins) selection.take(note, "whole", pinLimit);
  for (const note of first) selection.take(note, "whole", leaving(TUNING.leftByWhole));
  const cutLimit = leaving(TUNING.leftByCut);
  for (const note of first) selection.takeShort(note, cutLimit);
  selection.stretch(first, cutLimit);
}

/** The room to keep for the maps: their share, or less when that would name every note. */
function roomForMaps(selection: Selection, { notes, listed }: StableNotes, share: number, room: number): number {
  const names = [...notes, ...listed].reduce((bytes, { title }) => bytes + title.length + 10, 200);
  const small = Math.min(TUNING.mapWhenSmall * room, shareOf(estimate(4 * TUNING.smallestMapTokens), selection.budget));
  return Math.min(Math.max(share * room, small), shareOf(estimate(names), selection.budget));
}

/** `--light` shows a summary even when the note is no longer. */
function takeSummaries(selection: Selection, notes: Note[], limit: number): void {
  for (const note of notes) {
    const fits = note.brief
      ? selection.take(note, "brief", limit)
      : !selection.layout.hasBrief(note) || selection.takeShort(note, limit);
    if (!fits) return;
  }
}

function* shortEnough(selection: Selection, notes: Note[], longest: number, limit: number): Generator<Note> {
  for (const note of notes)
    if (selection.mayFit(note, limit) && ((note.priority ?? 0) > 0 || selection.cost(note) < longest)) yield note;
}

/** The best notes in whole, then briefs of likely ones, then a map of the rest. */
export function takeBestNotes(selection: Selection, input: StableNotes, limit: number, light: boolean): Selection {
  const [first, others] = partition(input.notes, comesFirst);
  if (light) takeSummaries(selection, first, limit);
  else takeFirst(selection, first, others.length > 0, limit);

  const room = limit - selection.used;
  const beforeMaps = limit - roomForMaps(selection, input, light ? TUNING.lightMap : TUNING.map, room);
  if (light) takeSummaries(selection, input.likeliest, beforeMaps);
  else {
    const beforeBriefs = beforeMaps - TUNING.briefs * room;
    selection.takeWhole(shortEnough(selection, others, TUNING.longNote * room, beforeBriefs), beforeBriefs);
    selection.takeWhole(others, beforeBriefs);
    selection.takeBriefs(input.likeliest, Math.min(beforeMaps, selection.used + TUNING.longNote * room));
    if (beforeMaps - selection.used >= TUNING.worthACut) selection.stretch(input.likeliest, beforeMaps);
  }
  addMaps(selection, input, limit);
  return selection;
}
