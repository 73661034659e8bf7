/** Lines that many notes have in common: a template's footer or slogan. */

import { digest, quickHash } from "../base/hash.ts";
import type { Item, RepeatedLine } from "../base/item.ts";
import { titleOf } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { remember } from "../base/memo.ts";
import { withFields } from "../base/objects.ts";
import { forEachFilled, LONG_LINE, lineKeysOf, shapeOf } from "../base/text/line-keys.ts";
import { unpack } from "../base/text/packed.ts";
import { applyEdits, type Edit } from "../base/text/prose.ts";
import { openingOf } from "./brief.ts";

/** In so many notes, a line is left out of briefs; and a long one is said once. */
const MANY_FOR_BRIEFS = 5;
const MANY = 8;
/** A summary of a word or two, such as "Paid", is a fact however many notes have it. */
const SHORTEST_SLOGAN = 4;
const TALLY_SLOTS = 1 << 19;

/** As it stands among the properties in a note's first line. */
const SUMMARY_PROPERTY = /(?:^| · )(?:summary|description): .*?(?= · |\n|$)/i;

/** A brief is a note's summary, and then its other properties. */
const summaryOf = ({ brief = "" }: Item): string => brief.split("\n", 1)[0] ?? "";

const keysOf = ({ signals, text }: Item): Int32Array | number[] =>
  signals?.lineKeys ?? (typeof text === "string" ? lineKeysOf(text) : []);

/**
 * For each note, its keys that may be in many notes. Nearly all keys are rare, and a tally by their low bits rules
 * those out much faster than a map of them all. Notes from one template get the very same list.
 */
function likelyCommon(notes: Item[]): number[][] {
  const lists = notes.map(keysOf);
  const tally = new Uint8ClampedArray(TALLY_SLOTS);
  for (const keys of lists) addToTally(keys, tally);
  const distinct = new Map<string, number[]>();
  return lists.map((keys) => {
    const common = oftenTallied(keys, tally);
    return remember(distinct, common.join(), () => common);
  });
}

function oftenTallied(keys: ArrayLike<number>, tally: Uint8ClampedArray): number[] {
  const common: number[] = [];
  for (let at = 0; at < keys.length; at++)
    if ((tally[(keys[at] as number) % TALLY_SLOTS] as number) >= MANY_FOR_BRIEFS) common.push(keys[at] as number);
  return common;
}

function addToTally(keys: ArrayLike<number>, tally: Uint8ClampedArray): void {
  for (let at = 0; at < keys.length; at++) (tally[(keys[at] as number) % TALLY_SLOTS] as number)++;
}

function lineIn(note: Item, key: number, notes: number): RepeatedLine | undefined {
  let found: RepeatedLine | undefined;
  forEachFilled(unpack(note.text), (text, isProse) => {
    const shape = !found && isProse && shapeOf(text);
    if (shape && quickHash(shape) === key)
      found = { key: digest(shape), shape, text: text.trim(), first: titleOf(note), notes };
  });
  return found;
}

/** Gives each note its repeated lines, and takes from it a summary that is only a template's. `notes` are in the order of their ids. */
export function withRepeatedLines(notes: Item[]): Item[] {
  const likely = likelyCommon(notes);
  const holders = new Map<number, number>();
  for (const [keys, { length }] of groupBy(likely, (keys) => keys))
    for (const key of keys) holders.set(key, (holders.get(key) ?? 0) + length);
  const summaries = groupBy(
    notes.filter(({ brief }) => brief),
    summaryOf,
  );

  const lines = new Map<number, RepeatedLine | undefined>();
  let numbered = 0;
  /** The first note that holds a line gives it its text and its number. */
  function lineOf(key: number, note: Item): RepeatedLine | undefined {
    const notes = holders.get(key) ?? 0;
    if (notes < MANY_FOR_BRIEFS || lines.has(key)) return lines.get(key);
    const line = lineIn(note, key, notes);
    const isSaidOnce = line && notes >= MANY && line.shape.length >= LONG_LINE;
    return lines.set(key, isSaidOnce ? { ...line, number: ++numbered } : line).get(key);
  }

  const linesByKeys = new Map<number[], RepeatedLine[]>();
  return notes.map((note, index) => {
    const keys = likely[index] as number[];
    if (!note.brief && keys.length === 0) return note;
    const found = remember(linesByKeys, keys, () => keys.flatMap((key) => lineOf(key, note) ?? []));
    // A line that a correction marks must stand where it is.
    const repeated = note.supersededBy ? found.map((line) => ({ ...line, number: undefined })) : found;
    const summary = summaryOf(note);
    const isSlogan = (summaries.get(summary)?.length ?? 0) >= MANY && summary.split(" ").length >= SHORTEST_SLOGAN;
    if (!isSlogan) return repeated.length > 0 ? withFields(note, { repeated }) : note;
    const opening = openingOf(unpack(note.text).replace(SUMMARY_PROPERTY, ""), { ...note, repeated });
    return withFields(note, { repeated, brief: opening || undefined });
  });
}

/** A note's text with a short sign in place of each line that is said once. */
export function withSigns(text: string, { repeated = [] }: Item): string {
  const saidOnce = repeated.filter(({ number }) => number !== undefined);
  if (saidOnce.length === 0) return text;
  const shortest = Math.min(...saidOnce.map(({ shape }) => shape.length));
  const edits: Edit[] = [];
  forEachFilled(text, (line, isProse, start) => {
    const own = isProse && line.length >= shortest && shapeOf(line);
    const shared = own && saidOnce.find(({ shape }) => shape === own);
    if (shared) edits.push({ start: start + line.search(/\S/), end: start + line.length, text: `[§${shared.number}]` });
  });
  return applyEdits(text, edits);
}
