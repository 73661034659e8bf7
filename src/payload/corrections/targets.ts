/** Which of a correction's old wordings apply to an item. */

import { type Item, type OldWording, type Target, titleOf } from "../../base/item.ts";
import { termsOf } from "../../base/text/words.ts";

export const notePlaceOf = ({ place, takenFrom }: Item): string | undefined => place ?? takenFrom;

export function reaches({ notes, isForOneNote }: Target, item: Item): boolean {
  const place = notePlaceOf(item);
  return place === undefined ? !isForOneNote : notes.includes(place);
}

/** The wording, with what is still to be asked of a line once the note's own names have been taken into account. */
export function within(item: Item, { wording, subjects }: Target): OldWording {
  if (!subjects) return { wording };
  const named = new Set(notePlaceOf(item) ? termsOf([titleOf(item), ...(item.names ?? [])].join(" ")) : []);
  const rest = subjects.map((subject) => subject.filter((term) => !named.has(term)));
  return rest.some(({ length }) => length === 0) ? { wording } : { wording, subjects: rest };
}
