/**
 * What a match needs to know of each value in some lines, as plain numbers. ModelSuggestion the values is most of a search's work,
 * and depends on no message, so a note's table can be kept for as long as the note stays the same.
 */

import { changesIn } from "./changes.ts";
import { type Context, mentionsOf, type Statement, type Stem, type Stems, stemsAround } from "./mentions.ts";
import { VALUE_KINDS, type ValueKind } from "./values.ts";

/**
 * A list is its length and then its numbers. A table is the number of lines that have a value, and these lists:
 * the stems of each such line, the subjects of each line that states a change, and one list for each value.
 * That holds its line, its start, its kind, and the lists of its stems, their weights, its subject and its unit.
 */
export type ValueTable = Int32Array;

/** A value's list in a table. */
export type Row = Int32Array;

/** Weights lie between 0 and 1, and are stored as whole numbers. */
const WEIGHT_SCALE = 2 ** 30;
const STEMS_IN_ROW = 3;

const list = (numbers: number[]): number[] => [numbers.length].concat(numbers);

const listAt = (numbers: Int32Array, at: number): Int32Array =>
  numbers.subarray(at + 1, at + 1 + (numbers[at] as number));

function listsIn(numbers: Int32Array, start: number): Int32Array[] {
  const lists: Int32Array[] = [];
  for (let at = start; at < numbers.length; at += 1 + (numbers[at] as number)) lists.push(listAt(numbers, at));
  return lists;
}

/** The table of these lines, each of which comes with its number. */
export function valueTableOf(lines: Iterable<[number, Statement]>, stems: Stems): ValueTable {
  const [used, changed, rows]: [Stem[][], Stem[][], number[][]] = [[], [], []];
  for (const [line, saying] of lines) {
    const all = mentionsOf(saying, stems);
    const changes = all.length > 0 ? changesIn(saying.text) : [];
    if (changes.length > 0) changed.push([...new Set(all.flatMap(({ subject }) => subject))]);
    // In "raised from 40 to 45", only 45 can still be outdated.
    const mentions = all.filter(({ value }) => !changes.some(({ old }) => old?.start === value.start));
    if (mentions.length > 0) used.push(stemsAround(mentions));
    for (const { value, weights, subject, unit } of mentions) {
      const scaled = [...weights.values()].map((weight) => Math.round(weight * WEIGHT_SCALE));
      const lists = [[...weights.keys()], scaled, subject, unit].map(list);
      rows.push([line, value.start, VALUE_KINDS.indexOf(value.kind)].concat(...lists));
    }
  }
  return Int32Array.from([used.length].concat([used.flat(), changed.flat(), ...rows].flatMap(list)));
}

export function totalsOf(table: ValueTable): { lines: number; stems: Int32Array; changedSubjects: Int32Array } {
  const stems = listAt(table, 1);
  return { lines: table[0] as number, stems, changedSubjects: listAt(table, 2 + stems.length) };
}

export const rowsIn = (table: ValueTable): Row[] => listsIn(table, 1).slice(2);

export const lineOfRow = (row: Row): number => row[0] as number;

export const startOfRow = (row: Row): number => row[1] as number;

export const kindOfRow = (row: Row): ValueKind => VALUE_KINDS[row[2] as number] as ValueKind;

export const stemsOfRow = (row: Row): Int32Array => listAt(row, STEMS_IN_ROW);

export function contextOfRow(row: Row): Context {
  const [stems = [], scaled = [], subject = [], unit = []] = listsIn(row, STEMS_IN_ROW);
  const weights = new Map<Stem, number>();
  for (let at = 0; at < stems.length; at++) weights.set(stems[at] as Stem, (scaled[at] as number) / WEIGHT_SCALE);
  return { weights, subject: [...subject], unit: [...unit] };
}
