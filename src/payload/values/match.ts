/** Matches each change with the older values that it may replace, by the words around both. */

import { termsOf } from "../../base/text/words.ts";
import { candidatesIn, type OldValues } from "./candidates.ts";
import { changesIn, SEARCHED_CHARS } from "./changes.ts";
import { type Mention, mentionsOf, type Statement, type Stems } from "./mentions.ts";
import { similarityAmong } from "./similarity.ts";
import { MATCHING } from "./tuning.ts";
import { valueTableOf } from "./value-table.ts";
import { isSameValue, type Value } from "./values.ts";

export interface Match<Old, New> {
  older: Old;
  newer: New;
  oldValue: Value;
  newValue: Value;
  /** From 0 to a little over 1. */
  score: number;
  /** The older text holds the new value already. */
  agrees: boolean;
}

const sharesAny = <Word>(a: Word[], b: Word[]): boolean => a.some((stem) => b.includes(stem));

/** Whether the one names its subject, and the other has no such word anywhere. */
function isAboutAnother({ labels }: Mention<Statement>, { source }: Mention<Statement>): boolean {
  return (
    labels.length > 0 && !sharesAny(labels, termsOf(`${source.topic ?? ""} ${source.text.slice(0, SEARCHED_CHARS)}`))
  );
}

/** Whether two values can be the old and the new state of one thing. */
function isComparable(older: Mention<Statement>, newer: Mention<Statement>): boolean {
  const [a, b] = [older.value, newer.value];
  if (isAboutAnother(older, newer) && isAboutAnother(newer, older)) return false;
  if (a.currency !== b.currency || (a.year && b.year && Math.abs(a.year - b.year) > 1)) return false;
  if (a.kind === "version" || a.kind === "name") return sharesAny(older.subject, newer.subject);
  if (a.kind !== "count") return true;
  // "8 cards" and "10 project cards"; "150 commits" and "the commits reached 165"; "port 80" and "the port is now 81".
  if (older.unit.length > 0 && newer.unit.length > 0)
    return sharesAny(older.unit.slice(0, 1), newer.unit) || sharesAny(newer.unit.slice(0, 1), older.unit);
  const isNamedIn = ({ unit: [unit] }: Mention<unknown>, other: Mention<unknown>): boolean =>
    unit !== undefined && other.weights.has(unit);
  return isNamedIn(older, newer) || isNamedIn(newer, older) || sharesAny(older.subject, newer.subject);
}

/** What the distance between two amounts leaves of their score. */
function nearness({ amount: a = 1 }: Value, { amount: b = 1 }: Value): number {
  const [low, high] = [Math.min(a, b), Math.max(a, b)];
  return high <= low * MATCHING.usualRatio ? 1 : high <= low * MATCHING.mostRatio ? 0.5 : 0;
}

interface Search<New> {
  news: New[];
  /** The words' rarity is judged by the older lines and these alone. */
  background?: Statement[];
  /** A value of `news` counts even when it is not stated as a change. */
  anyValue?: boolean;
}

/** Every match with a score of `least` or more. */
export function matchInTables<Old extends Statement, New extends Statement>(
  { olds, news, background = [], anyValue }: Search<New> & { olds: OldValues<Old>[] },
  least: number,
): Match<Old, New>[] {
  const stems: Stems = new Map();
  const changes = news.flatMap((source) => {
    if (anyValue) return mentionsOf(source, stems).map((newer) => ({ newer, named: undefined }));
    const found = changesIn(source.text);
    const values = found.map(({ value }) => value);
    return mentionsOf(source, stems, values).map((newer, at) => ({ newer, named: found[at]?.old }));
  });
  if (changes.length === 0) return [];
  const similarity = similarityAmong(
    olds.map(({ table }) => table),
    background.map((source) => mentionsOf(source, stems)),
  );
  const byKind = candidatesIn(
    olds,
    changes.map(({ newer }) => newer),
    stems,
  );

  return changes.flatMap(({ newer, named }) => {
    const lists = [...newer.weights.keys()].map((stem) => byKind.get(newer.value.kind)?.get(stem) ?? []);
    const candidates = new Set(lists.filter(({ length }) => length < MATCHING.commonFrom).flat());
    const largestFactor = named ? MATCHING.namesOldValue : 1;
    return [...candidates].flatMap((candidate) => {
      const alike = similarity(candidate.context(), newer);
      const older = largestFactor * alike >= least && candidate.mention();
      if (!older) return [];
      const isNamed = named !== undefined && isSameValue(named, older.value);
      const factor = isNamed
        ? MATCHING.namesOldValue
        : nearness(older.value, newer.value) * (named ? MATCHING.namesOtherValue : 1);
      const score = factor * alike;
      if (score < least || !isComparable(older, newer)) return [];
      const agrees = older.beside.some((value) => isSameValue(value, newer.value));
      // The message repeats the old value as one that holds: "moved to Friday, still at 4 pm".
      if (!agrees && !isNamed && newer.beside.some((value) => isSameValue(value, older.value))) return [];
      return [
        { older: older.source, newer: newer.source, oldValue: older.value, newValue: newer.value, score, agrees },
      ];
    });
  });
}

/** The same, for older lines that have no table yet. */
export function matchChanges<Old extends Statement, New extends Statement>(
  { olds, ...search }: Search<New> & { olds: Old[] },
  least: number,
): Match<Old, New>[] {
  if (search.news.length === 0) return [];
  const table = valueTableOf(olds.entries(), new Map());
  return matchInTables({ ...search, olds: [{ table, lineAt: (number) => olds[number] }] }, least);
}
