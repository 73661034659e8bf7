/** An item that other people may read can have additions that they may not. */

import { mayGo } from "../base/audience.ts";
import type { Mark } from "../base/correction.ts";
import { type Item, isFact, isFeedback, isNote } from "../base/item.ts";

/** Such a mark still says that the words are out of date. */
const discreetMark = (mark: Mark): Mark =>
  mayGo(mark.audience, { room: {} }) ? mark : { ...mark, summary: "what holds now is private." };

/** Without an entry's detail, a flag's reason and the words of a private correction. Undefined when it has no additions. */
export function withoutPrivateAdditions(item: Item): Item | undefined {
  const marks = item.marks?.map(discreetMark);
  if (isNote(item) && item.flagged) return { ...item, marks, flagged: "Flagged as stale" };
  if ((isFeedback(item) || isFact(item)) && item.brief) return { ...item, marks, text: item.brief };
  return marks && { ...item, marks };
}
