/** Which of a correction's old wordings apply to an item. */

import type { OldWording, Target } from "../../base/correction.ts";
import { type Item, isNote } from "../../base/item.ts";
import { termsOf } from "../../base/text/words.ts";

function notePlaceOf(item: Item): string | undefined {
  return ("takenFrom" in item ? item.takenFrom?.place : undefined) ?? (isNote(item) ? item.place : undefined);
}

export function reaches({ notes, isForOneNote }: Target, item: Item): boolean {
  const place = notePlaceOf(item);
  return place === undefined ? !isForOneNote : notes.includes(place);
}

/** The wording, with what is still to be asked of a line once the note's own names have been taken into account. */
export function within(item: Item, { wording, subjects }: Target): OldWording {
  if (!subjects) return { wording };
  const names = isNote(item) ? [item.title, ...(item.names ?? [])] : "takenFrom" in item ? [item.takenFrom?.title] : [];
  const named = new Set(notePlaceOf(item) ? termsOf(names.join(" ")) : []);
  const rest = subjects.map((subject) => subject.filter((term) => !named.has(term)));
  return rest.some(({ length }) => length === 0) ? { wording } : { wording, subjects: rest };
}
