/** A subject is a note's name or words of a message. A model may not make one up. */

import { nameOf } from "../../../base/item.ts";
import { mentions } from "../../../base/text/quotation.ts";
import { fold, oneLine } from "../../../base/text/strings.ts";
import type { StoredFact } from "../../../sources/facts/ledger.ts";
import { titlesOf, wordsOf } from "../../../sources/facts/resolve.ts";
import type { Request } from "./batch.ts";
import type { Turn } from "./conversations.ts";
import { TUNING } from "./tuning.ts";

/** Undefined when the words stand nowhere. */
export function subjectOf(
  claimed: string,
  turn: Turn,
  { reader, facts, sent }: Request,
): Pick<StoredFact, "subject" | "subjectFrom"> | undefined {
  const subject = oneLine(claimed.replace(/\[\[|\]\]/g, ""));
  const isIt = (words: string): boolean => fold(words) === fold(subject);
  const note = reader.notes.find((one) => isIt(nameOf(one))) ?? reader.notes.find((one) => titlesOf(one).some(isIt));
  if (note) return { subject: nameOf(note) };
  if (subject.length > TUNING.longestSubject) return undefined;

  const hasIt = ({ message }: Turn): boolean =>
    fold(wordsOf(message)).includes(fold(subject)) && mentions(wordsOf(message), subject);
  if (hasIt(turn)) return { subject };
  // A kept fact's subject can be from a message that was not sent, or from a feedback log.
  const isKept = facts.some(({ group }) => isIt(group));
  const sources = (isKept ? reader.turns : sent).filter(hasIt);
  const source = sources.find(({ message }) => message.where === turn.message.where) ?? sources[0];
  return source || isKept ? { subject, subjectFrom: source?.address } : undefined;
}
