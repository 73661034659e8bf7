/** Lines that many notes have in common: a template's footer or slogan. */

import { quickHash } from "../base/hash.ts";
import type { Note, RepeatedLine } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { forEachFilled, LONG_LINE, lineKeysOf, shapeOf } from "../base/text/line-keys.ts";
import { applyEdits, type Edit } from "../base/text/prose.ts";
import { openingOf } from "./brief.ts";

/** In so many notes, a line is left out of briefs; and a long one is said once. */
const MANY_FOR_BRIEFS = 5;
const MANY = 8;
/** A summary of a word or two, such as "Paid", is a fact however many notes have it. */
const SHORTEST_SLOGAN = 4;

/** As it stands among the properties in a note's first line. */
const SUMMARY_PROPERTY = /(?:^| · )(?:summary|description): .*?(?= · |\n|$)/i;

/** A brief is a note's summary, and then its other properties. */
const summaryOf = ({ brief = "" }: Note): string => brief.split("\n", 1)[0] ?? "";

const keysOf = ({ signals, text }: Note): number[] => signals?.lineKeys ?? lineKeysOf(text);

function lineIn(note: Note, key: number, notes: number): RepeatedLine | undefined {
  let found: RepeatedLine | undefined;
  forEachFilled(note.text, (text, isProse) => {
    const shape = !found && isProse && shapeOf(text);
    if (shape && quickHash(shape) === key)
      found = { shape, text: text.trim(), first: note.title, audience: note.audience, notes };
  });
  return found;
}

/** Gives each note its repeated lines, and takes from it a summary that is only a template's. `notes` are in the order of their ids. */
export function withRepeatedLines(notes: Note[]): Note[] {
  const keys = notes.map(keysOf);
  const holders = new Map<number, number>();
  for (const own of keys) for (const key of own) holders.set(key, (holders.get(key) ?? 0) + 1);
  const summaries = groupBy(
    notes.filter(({ brief }) => brief),
    summaryOf,
  );

  const lines = new Map<number, RepeatedLine | undefined>();
  let numbered = 0;
  /** The first note that holds a line gives it its text and its number. */
  function lineOf(key: number, note: Note): RepeatedLine | undefined {
    const notes = holders.get(key) ?? 0;
    if (notes < MANY_FOR_BRIEFS || lines.has(key)) return lines.get(key);
    const line = lineIn(note, key, notes);
    const isSaidOnce = line && notes >= MANY && line.shape.length >= LONG_LINE;
    return lines.set(key, isSaidOnce ? { ...line, number: ++numbered } : line).get(key);
  }

  return notes.map((note, index) => {
    const found = keys[index]?.flatMap((key) => lineOf(key, note) ?? []) ?? [];
    // A line that a correction marks must stand where it is.
    const repeated = note.marks ? found.map((line) => ({ ...line, number: undefined })) : found;
    const summary = summaryOf(note);
    const isSlogan = (summaries.get(summary)?.length ?? 0) >= MANY && summary.split(" ").length >= SHORTEST_SLOGAN;
    if (!isSlogan) return repeated.length > 0 ? { ...note, repeated } : note;
    const opening = openingOf(note.text.replace(SUMMARY_PROPERTY, ""), { ...note, repeated });
    return { ...note, repeated, brief: opening || undefined };
  });
}

/** A note's text with a short sign in place of each line that is said once. */
export function withSigns(text: string, { repeated = [] }: Note): string {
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
