/** A summary is the one thing that a model writes. A person judges it; this only keeps out what a person could miss. */

import { exactWordsIn } from "../../../base/text/quotation.ts";
import { termsOf } from "../../../base/text/words.ts";
import { type Value, valuesIn } from "../../../payload/values/values.ts";
import { TUNING } from "./tuning.ts";

/** Whether it is short, and has no number and no address that its sources lack. It may write "50k" in full, and give the date of "next week". */
export function isGrounded(summary: string, said: string, others: string): boolean {
  const sources = `${said}\n${others}`;
  const amounts = valuesIn(sources).flatMap(({ amount }) => amount ?? []);
  const namesNoDate = valuesIn(said).every(({ kind }) => kind !== "date");
  const isRestated = ({ kind, amount }: Value): boolean =>
    kind === "date" ? namesNoDate : amount !== undefined && amounts.includes(amount);
  const rest = valuesIn(summary)
    .filter(isRestated)
    .reduceRight((text, { start, end }) => `${text.slice(0, start)} ${text.slice(end)}`, summary);
  return summary.length <= TUNING.longestSummary && exactWordsIn(rest).every((word) => sources.includes(word));
}

/** Whether it has a word that the request held only in `closed` text. Other agents may come to see an accepted summary. */
export function drawsOn(summary: string, closed: string, open: string): boolean {
  const [secret, known] = [new Set(termsOf(closed)), new Set(termsOf(open))];
  return termsOf(summary).some((term) => secret.has(term) && !known.has(term));
}
