/** When one amount or date can simply take another's place. */

import { type Span, spliced } from "../../../base/text/span.ts";
import { speechOf, type Value, valuesIn } from "../../../payload/values/values.ts";

/** Values that belong together, as in "Tuesday 16 March" and "10-12 March". */
export interface Run {
  span: Span;
  values: Value[];
}

export function runsIn(text: string): Run[] {
  const runs: Run[] = [];
  for (const value of valuesIn(speechOf(text)).filter(({ kind }) => kind !== "name")) {
    const last = runs.at(-1);
    if (last && /^[\s,–-]*$/.test(text.slice(last.span[1], value.start))) {
      last.span[1] = value.end;
      last.values.push(value);
    } else runs.push({ span: [value.start, value.end], values: [value] });
  }
  return runs;
}

/** "To $500" and "is $500" give a new value. "By $500" and "3 more" give a difference. */
export const isStated = (text: string, { span }: Run): boolean =>
  /(?:^|:|\b(?:is|are|now|to|on|at|costs?))\s*$/i.test(text.slice(0, span[0]));

const isAlike = (a: Value, b: Value): boolean =>
  a.kind === b.kind || (a.amount !== undefined && b.amount !== undefined && [a.kind, b.kind].includes("count"));

/** A bare number and a date such as 2026-03-16 keep their form, as a program may read them. */
function inFormOf(old: string, [value, another]: Value[], written: string): string {
  if (!value || another) return written;
  if (/^\d+(?:\.\d+)?$/.test(old) && !/^[\d.]+$/.test(written)) return String(value.amount ?? written);
  const [year, day] = [/^(\d{4})-\d\d-\d\d$/.exec(old)?.[1], /^(\d+)-(\d+)$/.exec(value.key)];
  return year && day ? [value.year ?? year, ...day.slice(1).map((part) => part.padStart(2, "0"))].join("-") : written;
}

/** `text` with the values of another in place of its own, if they are of one kind. */
export function withRun(text: string, old: Run, other: string, fresh: Run): string | undefined {
  if (!old.values.some((value) => fresh.values.some((one) => isAlike(value, one)))) return undefined;
  const written = inFormOf(text.slice(...old.span), fresh.values, other.slice(...fresh.span));
  return spliced(text, old.span, written);
}
