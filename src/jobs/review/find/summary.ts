/** A summary is the one thing that a model writes. A person judges it; this only keeps out what a person could miss. */

import type { Message, Note } from "../../../base/item.ts";
import { partition } from "../../../base/maps.ts";
import { exactWordsIn } from "../../../base/text/quotation.ts";
import { spliced } from "../../../base/text/span.ts";
import { termsOf } from "../../../base/text/words.ts";
import { iso } from "../../../base/time/zone.ts";
import { type Value, valuesIn } from "../../../payload/values/values.ts";
import { wordsOf } from "../../../sources/facts/resolve.ts";
import type { Batch } from "./batch.ts";
import type { Line } from "./lines.ts";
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
    .reduceRight((text, { start, end }) => spliced(text, [start, end], " "), summary);
  return summary.length <= TUNING.longestSummary && exactWordsIn(rest).every((word) => sources.includes(word));
}

/** Whether it has a word that the request held only in private text. Other agents may come to see an accepted summary. */
function drawsOnPrivate(summary: string, own: Note, { asked, neighbours, lines, facts }: Batch): boolean {
  const texts = [
    ...[...asked, ...neighbours].map(({ message }) => ({ text: wordsOf(message), isOpen: true })),
    ...lines.map(({ note, text }) => ({ text: `${note.title} ${text}`, isOpen: note.audience.isOpen || note === own })),
    ...facts.map(({ group, text, audience }) => ({ text: `${group} ${text}`, isOpen: audience.isOpen })),
  ];
  const [open, closed] = partition(texts, ({ isOpen }) => isOpen).map(
    (some) => new Set(termsOf(some.map(({ text }) => text).join("\n"))),
  );
  return termsOf(summary).some((term) => closed?.has(term) && !open?.has(term));
}

/** `quoted` are the message and what it answers. */
export function isSound(summary: string, quoted: Message[], { note, heading, text }: Line, batch: Batch): boolean {
  const year = iso(quoted[0]?.time ?? 0).slice(0, 4);
  return (
    isGrounded(summary, quoted.map(wordsOf).join("\n"), [year, note.title, heading, text].join("\n")) &&
    !drawsOnPrivate(summary, note, batch)
  );
}
