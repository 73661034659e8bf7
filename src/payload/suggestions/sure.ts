/** What a match must also show before it becomes a suggestion. A false one misleads, so in doubt there is none. */

import { nameOf } from "../../base/item.ts";
import { folderPart } from "../../base/text/strings.ts";
import { termsOf } from "../../base/text/words.ts";
import { CHANGE_WORD, isConditional, SEARCHED_CHARS } from "../values/changes.ts";
import type { Match } from "../values/match.ts";
import type { Statement } from "../values/mentions.ts";
import { speechOf, type Value, valuesIn } from "../values/values.ts";
import type { Older } from "./suggestion.ts";
import { sentenceAround } from "./suggestion.ts";

export interface Line extends Statement {
  note: Older;
  number: number;
  heading: string;
}

/** What tells a name from other words. */
export interface Vocabulary {
  isEveryday(word: string): boolean;
  /** The terms of the names of those who write in the chat. They pass news on, and are seldom its subject. */
  speakers: Set<string>;
  /** The terms of each note's name, by folder. */
  notesIn(folder: string): string[][];
}

const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu;
/** Q1, INV-1077, #1077, and the number in "invoice 1077 is". */
const CODE = /\b\p{Lu}+-?\d+\b|(?<=#)\d+|(?<=\p{L} )\d{3,}(?= \p{L})/gu;
/** What an amount is for, as in "a month" or "/yr". The first letter is enough, and is the same in a short form. */
const PER = /^(?: (?:an?|per|each) | ?\/ ?)(\p{L})/u;

const sharesAny = (a: string[], b: string[]): boolean => a.some((term) => b.includes(term));

/** A value's sentence up to the end of its clause, without mentions of people. Dates, amounts and the value itself are blanked. */
function around(text: string, value: Value): string {
  const speech = speechOf(text.slice(0, SEARCHED_CHARS));
  const blanked = [value, ...valuesIn(speech).filter(({ kind }) => kind !== "name" && kind !== "count")].reduce(
    (rest, { start, end }) => rest.slice(0, start) + "_".repeat(end - start) + rest.slice(end),
    speech,
  );
  const clauseEnd = value.end + blanked.slice(value.end).search(/[,;]\s|$/);
  return sentenceAround(blanked.slice(0, clauseEnd), [value.start, value.end]).replace(/@[\p{L}\p{N}._-]+/gu, "");
}

/** Capitalised words. At the start of a sentence, where any word is, only those that are not everyday words. */
function namesIn(text: string, { isEveryday, speakers }: Vocabulary): string[] {
  const names = [...text.matchAll(WORD)].filter(({ 0: word, index }) => {
    const startsSentence = /(?:^|[.!?:|\n])[^\p{L}\p{N}]*$/u.test(text.slice(Math.max(0, index - 12), index));
    return /^\p{Lu}\p{Ll}/u.test(word) && !(startsSentence && isEveryday(word.toLowerCase()));
  });
  return termsOf(names.join(" ").replace(CHANGE_WORD, "")).filter((term) => !speakers.has(term));
}

/** For each term, the word right before it: "design", for "the design review". */
function modifiersIn(sentence: string): Map<string, string> {
  const pairs = [...sentence.replace(CHANGE_WORD, "_").matchAll(/(\p{L}+)(?:['’]s)? (?=(\p{L}+))/gu)];
  return new Map(
    pairs.flatMap(([, before = "", word = ""]): [string, string][] =>
      termsOf(before).length > 0 ? termsOf(word).map((term) => [term, before]) : [],
    ),
  );
}

/** Whether the message, in any of its sentences, has the whole name of a note beside this one, which never mentions that. */
function namesNeighbour({ older: { note }, newer }: Match<Line, Statement>, { notesIn }: Vocabulary): boolean {
  const said = termsOf(speechOf(newer.text));
  const isIn = (terms: string[], name: string[]): boolean =>
    name.length > 0 && name.every((term) => terms.includes(term));
  const named = notesIn(folderPart(note.title)).filter((name) => isIn(said, name));
  if (named.length === 0) return false;
  const own = termsOf(`${note.title} ${note.text.slice(0, SEARCHED_CHARS)}`);
  return !named.some((name) => isIn(own, name));
}

function isSameSubject({ older, newer, oldValue, newValue }: Match<Line, Statement>, vocabulary: Vocabulary): boolean {
  const [line, said] = [around(older.text, oldValue), around(newer.text, newValue)];
  const inLine = termsOf(`${older.note.title} ${older.topic} ${older.text}`);
  const inMessage = termsOf(`${newer.topic ?? ""} ${newer.text}`);

  const [oldCodes, newCodes] = [`${older.topic} ${line}`, said].map(
    (text) => text.match(CODE)?.map((code) => code.replace(/\D/g, "")) ?? [],
  ) as [string[], string[]];
  if (oldCodes.length > 0 && newCodes.length > 0 && !sharesAny(oldCodes, newCodes)) return false;

  const oldModifiers = modifiersIn(line);
  for (const [term, word] of modifiersIn(said)) {
    if (!inLine.includes(term) || sharesAny(termsOf(word), inLine)) continue;
    const other = oldModifiers.get(term);
    const isName = !vocabulary.isEveryday(word.toLowerCase()) && !sharesAny(termsOf(word), [...vocabulary.speakers]);
    if (isName || (other !== undefined && !sharesAny(termsOf(other), inMessage))) return false;
  }

  const subjectsIn = (text: string): string[] => {
    const terms = termsOf(text);
    const named = vocabulary
      .notesIn(folderPart(older.note.title))
      .filter((name) => name.every((term) => terms.includes(term)));
    return [...namesIn(text, vocabulary), ...named.flat()];
  };
  const own = subjectsIn(said);
  const names = own.length > 0 ? own : subjectsIn(speechOf(newer.topic ?? ""));
  if (names.length === 0 || sharesAny(names, inLine)) return true;
  // A client's note has its contact's name somewhere. A list of clients has every name, each in a line or heading of its own.
  const hasOwnName = namesIn(`${line}\n${older.heading}`, vocabulary).some(
    (name) => !termsOf(nameOf(older.note)).includes(name),
  );
  return !hasOwnName && sharesAny(names, termsOf(older.note.text.slice(0, SEARCHED_CHARS)));
}

/** "$4,000 a month" and "$12,000 a quarter" are one price. */
function isSameMeasure({ older, newer, oldValue, newValue }: Match<Line, Statement>): boolean {
  const [before, now] = [PER.exec(older.text.slice(oldValue.end))?.[1], PER.exec(newer.text.slice(newValue.end))?.[1]];
  return before === undefined || now === undefined || before.toLowerCase() === now.toLowerCase();
}

export const isSure = (match: Match<Line, Statement>, vocabulary: Vocabulary): boolean =>
  !isConditional(match.newer.text, match.newValue) &&
  isSameMeasure(match) &&
  !namesNeighbour(match, vocabulary) &&
  isSameSubject(match, vocabulary);

/** Whether a message fits notes that lie side by side, as those of clients do, and does not say which it means. */
export function isAmbiguous(matches: Match<Line, Statement>[]): boolean {
  const unnamed = matches
    .filter(
      ({ older, newer }) =>
        older.note.section === "Reference" &&
        !sharesAny(termsOf(nameOf(older.note)), termsOf(`${newer.topic ?? ""} ${newer.text}`)),
    )
    .filter(
      ({ older, newer }) =>
        !sharesAny(termsOf(older.text.match(/(?<=\p{L} )\p{Lu}\p{Ll}+/gu)?.join(" ") ?? ""), termsOf(newer.text)),
    )
    .map(({ older }) => older.note.title);
  const titles = [...new Set(unnamed)];
  return new Set(titles.map(folderPart)).size < titles.length;
}
