/** What an agent's notes are about. */

import type { Note } from "../../base/item.ts";
import { comesFirst } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { compareText } from "../../base/text/strings.ts";
import { later, laterByHand } from "../rank.ts";
import type { Reader, Word } from "./reading.ts";
import { TUNING } from "./tuning.ts";

/** As much of a note as tells what it is about. */
export interface Subject {
  title: string;
  names: string;
  text: string;
  /** Its last edit, or 0 when none is known. */
  edited: number;
}

/** By term, the notes that have it. */
export type SubjectIndex = Map<string, { subject: Subject; isName: boolean }[]>;

/** A word of a message, and how much it tells. */
export type Weighed = [Word, number];

export interface Named {
  title: string;
  /** It grows with the number and the rarity of the words that the message shares with the note. */
  strength: number;
  /** One of them is a name in the note. */
  hasName: boolean;
  isAfterEdit: boolean;
}

/** A capital that no full stop explains. */
const NAME = /(?<=[\p{L}\p{N},:;] |[[(*])\p{Lu}[\p{L}\p{N}]+/gu;

/** Edits from `midnight` on do not count, as they may be a fresh copy's. */
export function subjectsOf(notes: Note[], midnight: number): Subject[] {
  const editedOf = ({ signals }: Note): number =>
    (signals?.edits ?? []).filter(([time]) => time < midnight).reduce(laterByHand, 0);
  let room = TUNING.notesChars;
  return notes
    .map((note) => ({ note, first: Number(comesFirst(note)), touched: (note.signals?.edits ?? []).reduce(later, 0) }))
    .sort((a, b) => b.first - a.first || b.touched - a.touched || compareText(a.note.id, b.note.id))
    .map(({ note }) => {
      const text = room > 0 ? note.text.slice(0, TUNING.noteChars) : "";
      room -= text.length;
      return { title: note.title, names: note.names?.join("\n") ?? "", text, edited: editedOf(note) };
    })
    .sort((a, b) => compareText(a.title, b.title));
}

export function indexOf(subjects: Subject[], reader: Reader): SubjectIndex {
  const index: SubjectIndex = new Map();
  for (const subject of subjects) {
    const names = new Set(
      reader.wordsIn([subject.names, ...(subject.text.match(NAME) ?? [])].join("\n")).map(({ term }) => term),
    );
    for (const { term } of reader.wordsIn(`${subject.names}\n${subject.text}`))
      remember(index, term, () => []).push({ subject, isName: names.has(term) });
  }
  return index;
}

/** The note that a message is most about. */
export function namedIn(words: Weighed[], time: number, index: SubjectIndex): Named | undefined {
  const shared = new Map<Subject, { weight: number; isName: boolean }[]>();
  for (const [{ term }, weight] of words) {
    const all = index.get(term) ?? [];
    const notes = all.length > TUNING.mostNotes ? all.filter(({ isName }) => isName) : all;
    if (notes.length > TUNING.mostNotes) continue;
    for (const { subject, isName } of notes)
      remember(shared, subject, () => []).push({ weight: weight * (isName ? TUNING.name : 1), isName });
  }
  let best: Named | undefined;
  for (const [{ title, edited }, own] of shared) {
    const isAfterEdit = time > edited;
    const strength = sumOfBest(own.map(({ weight }) => weight)) * (isAfterEdit ? 1 : TUNING.beforeEdit);
    if (strength > (best?.strength ?? 0))
      best = { title, strength, isAfterEdit, hasName: own.some(({ isName }) => isName) };
  }
  return best;
}

export const sumOfBest = (weights: number[]): number =>
  weights
    .toSorted((a, b) => b - a)
    .slice(0, TUNING.countedWords)
    .reduce((sum, weight) => sum + weight, 0);
