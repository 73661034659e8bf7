/** Lines that many notes have in common: a template's footer or slogan. */

import { quickHash } from "../base/hash.ts";
import type { Item, RepeatedLine } from "../base/item.ts";
import { titleOf } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { joinNumbers } from "../base/numbers.ts";
import { forEachShape, LONG_LINE, lineKeysOf } from "../base/text/line-keys.ts";
import { unpack } from "../base/text/packed.ts";
import { textBuilder } from "../base/text/strings.ts";

/** In so many notes, a line is left out of briefs; and a long one is said once. */
const MANY_FOR_BRIEFS = 5;
const MANY = 8;
/** A summary of a word or two, such as "Paid", is a fact however many notes have it. */
const SHORTEST_SLOGAN = 4;

const keysOf = ({ signals, text }: Item): Int32Array | number[] =>
  signals?.lineKeys ?? (typeof text === "string" ? lineKeysOf(text) : []);

/** How many notes have each key, for those that many have. Nearly all keys are rare, so sorting is much faster than a map of them all. */
function commonKeys(keys: ArrayLike<number>[]): Map<number, number> {
  const all = joinNumbers(keys).sort();
  const counts = new Map<number, number>();
  for (let start = 0, end = 1; start < all.length; start = end++) {
    while (end < all.length && all[end] === all[start]) end++;
    if (end - start >= MANY_FOR_BRIEFS) counts.set(all[start] as number, end - start);
  }
  return counts;
}

function lineIn(note: Item, key: number, notes: number): RepeatedLine | undefined {
  let found: RepeatedLine | undefined;
  forEachShape(unpack(note.text), (text, shape) => {
    if (!found && shape && quickHash(shape) === key) found = { shape, text: text.trim(), first: titleOf(note), notes };
  });
  return found;
}

/** Gives each note its repeated lines, and takes from it a summary that is only a template's. `notes` are in the order of their ids. */
export function withRepeatedLines(notes: Item[]): Item[] {
  const keys = notes.map(keysOf);
  const counts = commonKeys(keys);
  const summaries = groupBy(
    notes.filter(({ brief }) => brief),
    ({ brief }) => brief,
  );

  const lines = new Map<number, RepeatedLine | undefined>();
  let numbered = 0;
  return notes.map((note, index) => {
    const repeated: RepeatedLine[] = [];
    const own = keys[index] ?? [];
    for (let at = 0; at < own.length; at++) {
      const key = own[at] as number;
      const count = counts.get(key);
      if (count === undefined) continue;
      if (!lines.has(key)) {
        const line = lineIn(note, key, count);
        const isSaidOnce = line && count >= MANY && line.shape.length >= LONG_LINE;
        lines.set(key, isSaidOnce ? { ...line, number: ++numbered } : line);
      }
      const line = lines.get(key);
      // A line that a correction marks must stand where it is.
      if (line) repeated.push(note.supersededBy ? { ...line, number: undefined } : line);
    }
    const isSlogan =
      (summaries.get(note.brief)?.length ?? 0) >= MANY && (note.brief ?? "").split(" ").length >= SHORTEST_SLOGAN;
    return repeated.length > 0 || isSlogan ? { ...note, repeated, brief: isSlogan ? undefined : note.brief } : note;
  });
}

/** A note's text with a short sign in place of each line that is said once. */
export function withSigns(text: string, { repeated = [] }: Item): string {
  const numbers = new Map(repeated.flatMap(({ shape, number }) => (number === undefined ? [] : [[shape, number]])));
  if (numbers.size === 0) return text;
  const result = textBuilder();
  forEachShape(text, (line, shape) => {
    const number = numbers.get(shape ?? "");
    result.add(number === undefined ? `${line}\n` : `${/^\s*/.exec(line)?.[0]}[§${number}]\n`);
  });
  return result.text().slice(0, -1);
}
