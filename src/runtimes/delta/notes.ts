/** Which lines of a payload's notes a conversation has not been told. */

import { hasMark } from "../../payload/corrections/mark-start.ts";
import type { NotePart } from "../../payload/manifest.ts";
import type { Published } from "../published.ts";
import { hashOf, numbering } from "./keys.ts";
import type { Passage } from "./passages.ts";
import { passagesIn } from "./passages.ts";

/** By the hash of a note's id: the keys of its lines, for each form in which the conversation has seen it. */
export type KnownNotes = Record<string, Partial<Record<NotePart["form"], string[]>>>;

/** A note as a payload shows it, with what it embeds. */
export interface ShownNote {
  part: NotePart;
  heading: string;
  passages: Passage[];
}

export interface ChangedNote {
  note: ShownNote;
  /** `new` to the conversation, `edited` since it saw the same form, or `more` of it than it saw. */
  how: "new" | "edited" | "more";
  passages: Passage[];
  /** How many of the lines that the conversation has are gone. With no passages either, they have changed places. */
  removed: number;
}

const TEXT_KEY_LENGTH = hashOf().length;

/** A key starts with the hash of the line alone. The rest tells it from the same words in another place. */
function keysOf({ passages }: ShownNote): string[] {
  const numbered = numbering();
  return passages.map(({ text, context }) => numbered(hashOf(text) + hashOf(...context).slice(0, 4)));
}

const textKey = (key: string): string => key.slice(0, TEXT_KEY_LENGTH);

/** A note can stand in the payload twice, as a brief and whole. Then only the whole counts. */
export function notesIn(parts: NotePart[], payload: Published): ShownNote[] {
  const hosts: NotePart[] = [];
  for (const part of parts) {
    const host = part.isEmbedded && hosts.pop();
    hosts.push(host ? { ...host, range: [host.range[0], part.range[1]] } : part);
  }
  const whole = new Set(hosts.filter(({ form }) => form === "whole").map(({ id }) => id));
  return hosts
    .filter(({ id, form }) => form === "whole" || !whole.has(id))
    .map((part) => ({
      part,
      heading: payload.textIn([part.range[0], part.wordsStart]),
      passages: passagesIn(payload.wordsOf(part)),
    }));
}

/** Those with the keys `gone` are forgotten, so that such a note is news when it comes back. */
export function notesAfter(notes: ShownNote[], before: KnownNotes, gone: string[]): KnownNotes {
  const known = { ...before };
  for (const key of gone) delete known[key];
  for (const note of notes) {
    const { id, form } = note.part;
    const [old, keys] = [known[hashOf(id)], keysOf(note)];
    // A part says nothing against the rest of the note.
    if (form === "part")
      known[hashOf(id)] = { ...old, part: [...new Set([...(old?.part ?? []), ...keys.map(textKey)])] };
    else known[hashOf(id)] = form === "whole" ? { whole: keys } : { ...old, brief: keys };
  }
  return known;
}

function changeIn(note: ShownNote, old: KnownNotes[string]): ChangedNote | undefined {
  const { form, isFiller } = note.part;
  const keys = keysOf(note);
  const same = form === "part" ? undefined : old[form];
  if (same) {
    const [told, current] = [new Set(same), new Set(keys)];
    const passages = note.passages.filter((_, index) => !told.has(keys[index] ?? ""));
    const removed = same.filter((key) => !current.has(key)).length;
    return same.join() === keys.join() ? undefined : { note, how: "edited", passages, removed };
  }
  // Across forms, only the words can be compared. A brief may be a summary, and a cut may fall in the middle of a line.
  const told = new Set(Object.values(old).flat().map(textKey));
  const isNews = (passage: Passage): boolean =>
    hasMark(passage.text) ||
    (!isFiller && form !== "brief" && (form === "whole" || !/…$|^\[… middle/.test(passage.text)));
  const passages = note.passages.filter((passage) => !told.has(hashOf(passage.text)) && isNews(passage));
  return passages.length > 0 ? { note, how: "more", passages, removed: 0 } : undefined;
}

/** `since` is the start of the day on which the conversation was last told. */
export function changedNotes(notes: ShownNote[], known: KnownNotes, since: number): ChangedNote[] {
  return notes.flatMap((note): ChangedNote | never[] => {
    const { id, section, time = 0, isFiller } = note.part;
    const old = known[hashOf(id)];
    if (old) return changeIn(note, old) ?? [];
    const isOld = section === "Earlier" && time < since;
    return isOld || isFiller ? [] : { note, how: "new", passages: note.passages, removed: 0 };
  });
}
