/** Which lines of a payload's notes a conversation has not been told. */

import { groupBy } from "../../base/maps.ts";
import type { Note, Passage } from "./entries.ts";
import { DATE, hashOf, isMarked, numbering } from "./keys.ts";

/** By the hash of a note's title: the keys of its lines, for each form in which the conversation has seen it. */
export type KnownNotes = Record<string, Partial<Record<Note["form"], string[]>>>;

export interface ChangedNote {
  note: Note;
  /** `new` to the conversation, `edited` since it saw the same form, or `more` of it than it saw. */
  how: "new" | "edited" | "more";
  passages: Passage[];
  /** How many of the lines that the conversation has are gone. With no passages either, they have changed places. */
  removed: number;
}

const TEXT_KEY_LENGTH = hashOf().length;

/** A key starts with the hash of the line alone. The rest tells it from the same words in another place. */
function keysOf({ passages }: Note): string[] {
  const numbered = numbering();
  return passages.map(({ text, context }) => numbered(hashOf(text) + hashOf(...context).slice(0, 4)));
}

const textKey = (key: string): string => key.slice(0, TEXT_KEY_LENGTH);

/** A note can stand in the payload twice, as a brief and whole. Two that are whole come from two roots, and each gets a key. */
function byKey(notes: Note[]): [string, Note][] {
  const numbered = numbering();
  return [...groupBy(notes, ({ title }) => hashOf(title))].flatMap(([key, own]) => {
    const whole = own.filter(({ form }) => form === "whole");
    return whole.length > 0
      ? whole.map((note): [string, Note] => [numbered(key), note])
      : own.map((note): [string, Note] => [key, note]);
  });
}

/** `goneTitles` are forgotten, so that such a note is news when it comes back. */
export function notesAfter(notes: Note[], before: KnownNotes, goneTitles: string[]): KnownNotes {
  const known = { ...before };
  for (const title of goneTitles) delete known[hashOf(title)];
  for (const [key, note] of byKey(notes)) {
    const [old, keys] = [known[key], keysOf(note)];
    // A part says nothing against the rest of the note.
    if (note.form === "part") known[key] = { ...old, part: [...new Set([...(old?.part ?? []), ...keys.map(textKey)])] };
    else known[key] = note.form === "whole" ? { whole: keys } : { ...old, brief: keys };
  }
  return known;
}

function changeIn(note: Note, old: KnownNotes[string], isFiller: boolean): ChangedNote | undefined {
  const keys = keysOf(note);
  const same = note.form === "part" ? undefined : old[note.form];
  if (same) {
    const [told, current] = [new Set(same), new Set(keys)];
    const passages = note.passages.filter((_, index) => !told.has(keys[index] ?? ""));
    const removed = same.filter((key) => !current.has(key)).length;
    return same.join() === keys.join() ? undefined : { note, how: "edited", passages, removed };
  }
  // Across forms, only the words can be compared. A brief may be a summary, and a cut may fall in the middle of a line.
  const told = new Set(Object.values(old).flat().map(textKey));
  const isNews = (passage: Passage): boolean =>
    isMarked(passage) ||
    (!isFiller && note.form !== "brief" && (note.form === "whole" || !/…$|^\[… middle/.test(passage.text)));
  const passages = note.passages.filter((passage) => !told.has(hashOf(passage.text)) && isNews(passage));
  return passages.length > 0 ? { note, how: "more", passages, removed: 0 } : undefined;
}

/** `nextBest` are the titles of the notes that only fill spare room, and `day` is when the conversation was last told. */
export function changedNotes(notes: Note[], known: KnownNotes, nextBest: string[], day: string): ChangedNote[] {
  const fillers = new Set(nextBest.map((title) => title.replace(/ \(continued\)$/, "")));
  return byKey(notes).flatMap(([key, note]): ChangedNote | never[] => {
    const old = known[key];
    if (old) return changeIn(note, old, fillers.has(note.title)) ?? [];
    const isOld = note.section === "Earlier" && (DATE.exec(note.title)?.[0] ?? "") < day;
    return isOld || fillers.has(note.title) ? [] : { note, how: "new", passages: note.passages, removed: 0 };
  });
}
