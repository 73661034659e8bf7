/** Works out which words of a line give way to which. It changes as little as it can, and a person sees the result first. */

import { spanOf } from "../../../base/text/quotation.ts";
import type { Span } from "../../../base/text/span.ts";
import { oneLine } from "../../../base/text/strings.ts";
import { termsOf } from "../../../base/text/words.ts";
import { sentenceAround } from "../../../payload/suggestions/suggestion.ts";
import { isSameValue, speechOf, type Value, valuesIn } from "../../../payload/values/values.ts";

/** A sentence, a property or a table's row, as it is and as it should be. */
export interface Rewrite {
  before: string;
  after: string;
}

const CLOSING = /[.!。]+$/;

const splice = (text: string, [start, end]: Span, words: string): string =>
  text.slice(0, start) + words + text.slice(end);

export const valueAt = (text: string, place: number): Value | undefined =>
  valuesIn(speechOf(text)).find(({ start, end }) => start <= place && place < end);

/** A bare number and a date such as 2026-03-16 keep their form, as a program may read them. */
export function inFormOf(old: string, value: Value, written: string): string {
  if (/^\d+(?:\.\d+)?$/.test(old) && value.amount !== undefined) return String(value.amount);
  const [year, day] = [/^(\d{4})-\d\d-\d\d$/.exec(old)?.[1], /^(\d+)-(\d+)$/.exec(value.key)];
  return year && day ? [value.year ?? year, ...day.slice(1).map((part) => part.padStart(2, "0"))].join("-") : written;
}

const isAlike = (a: Value, b: Value): boolean =>
  a.kind === b.kind || (a.amount !== undefined && b.amount !== undefined && [a.kind, b.kind].includes("count"));

/** When the old words have just one value that the summary lacks, and the summary has just one new value of that kind. */
function withValueSwapped(before: string, [from, to]: Span, summary: string): string | undefined {
  const [olds, news] = [before, summary].map((text) =>
    valuesIn(speechOf(text)).filter(({ kind }) => kind !== "name"),
  ) as [Value[], Value[]];
  const lackedBy = (others: Value[]) => (value: Value) => !others.some((other) => isSameValue(value, other));
  const pairs = olds
    .filter(({ start, end }) => start >= from && end <= to)
    .filter(lackedBy(news))
    .flatMap((old) => news.filter(lackedBy(olds)).flatMap((fresh) => (isAlike(old, fresh) ? [{ old, fresh }] : [])));
  const [{ old, fresh } = {}] = pairs;
  if (!old || !fresh || pairs.length > 1) return undefined;
  const written = inFormOf(before.slice(old.start, old.end), fresh, summary.slice(fresh.start, fresh.end));
  return splice(before, [old.start, old.end], written);
}

const cellsIn = (row: string): number => row.split(/(?<!\\)\|/).length;

/** What a summary says from the first of the old words on, such as "pays by card" of "Acme pays by card." */
function fromFirstWord(old: string, summary: string): string | undefined {
  const [first = "", second] = old.split(" ");
  const start = second === undefined ? undefined : spanOf(first, summary)?.[0];
  return start === undefined ? undefined : summary.slice(start).replace(CLOSING, "");
}

function rowWith(before: string, old: Span, summary: string): string {
  if (summary.startsWith("|") && cellsIn(summary) === cellsIn(before)) return summary;
  const words = summary.replace(CLOSING, "").replaceAll("|", "\\|");
  if (!before.slice(...old).includes("|")) return splice(before, old, words);
  // Nothing says which cell is meant, so the last one tells of the change.
  return before.replace(/\s*\|?\s*$/, (end) => ` (now: ${words})${end}`);
}

/** `key` is that of the property in which the old words stand, if they do. */
export function rewriteOf(line: string, old: Span, draft: string, key?: string): Rewrite {
  const [before, summary] = [sentenceAround(line, old), oneLine(draft)];
  const span = spanOf(line.slice(...old), before) ?? [0, before.length];
  const terms = new Set(termsOf(summary));
  const swapped = withValueSwapped(before, span, summary);
  const head = key === undefined ? "" : `${key}: `;
  const hasForm = before.startsWith("|") ? cellsIn(summary) === cellsIn(before) : summary.startsWith(head);
  // Beside the value, the summary has all that the sentence said, and perhaps more.
  const isWhole = !/[\p{L}\p{N}]/u.test(splice(before, span, ""));
  if (swapped && isWhole && hasForm && termsOf(swapped).every((term) => terms.has(term)))
    return { before, after: summary };
  if (swapped) return { before, after: swapped };
  if (before.startsWith("|")) return { before, after: rowWith(before, span, summary) };
  if (key !== undefined) return { before, after: hasForm ? summary : head + summary.replace(CLOSING, "") };

  const rest = termsOf(splice(before, span, " "));
  if (rest.every((term) => terms.has(term))) return { before, after: summary };
  const words = before.slice(...span);
  const closing = CLOSING.exec(words)?.[0] ?? "";
  return {
    before,
    after: splice(before, span, (fromFirstWord(words, summary) ?? summary.replace(CLOSING, "")) + closing),
  };
}
