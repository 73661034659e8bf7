/** What a feedback summary says about a piece of old wording. These are guesses from words, and know English best. */

import type { Wording } from "../../base/text/wording.ts";
import { withoutAsides, wordingOf, wordsIn } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import type { Entry } from "./entry.ts";

const CLAUSE_END = / \. | (?:and|but) /;
/** Before old wording in its sentence, these show that it is quoted and not asserted. */
const QUOTING = / (?:not|no|never|instead|was|were|thought|said|says|wrong|previously|formerly|used) /;

export const isNumber = (word: string): boolean => /\p{Nd}/u.test(word);

export const clausesOf = (summary: string): Wording[] =>
  wordingOf(summary.replaceAll(";", ". "))
    .split(CLAUSE_END)
    .map((clause) => ` ${clause.trim()} `);

function sharedWords(a: Wording, b: Wording): number {
  const words = new Set(wordsIn(a));
  return new Set(wordsIn(b).filter((word) => words.has(word))).size;
}

/** Those of `parts` that have most in common with a wording. */
export function closestTo(wording: Wording, parts: Wording[]): Wording[] {
  const most = parts.reduce((best, part) => Math.max(best, sharedWords(part, wording)), 0);
  return parts.filter((part) => sharedWords(part, wording) === most);
}

const sentencesOf = (summary: string): Wording[] =>
  wordingOf(summary)
    .split(" . ")
    .map((sentence) => ` ${sentence.trim()} `);

/** The sentence of a summary that gives the new value, or all of the summary when no one sentence stands out. */
export function statementOf(summary: string, replaced: Wording): Wording {
  const sentences = sentencesOf(summary).filter((sentence) => !replaced.includes(sentence));
  const [best, second] = closestTo(replaced, sentences);
  return withoutAsides(best && !second ? best : wordingOf(summary));
}

/** Whether a summary asserts a wording, as when a fact is changed back. */
function restates(summary: string, wording: Wording): boolean {
  const said = withoutAsides(wordingOf(summary));
  const at = said.indexOf(withoutAsides(wording));
  return at >= 0 && !QUOTING.test(said.slice(Math.max(0, said.lastIndexOf(" . ", at)), at + 1));
}

/** The numbers of a wording that another lacks or, if there are none, its other terms. */
function valuesOnlyIn(wording: Wording, other: Wording): string[] {
  const numbers = wordsIn(wording).filter((word) => isNumber(word) && !other.includes(` ${word} `));
  const shared = new Set(termsOf(other));
  return numbers.length > 0 ? numbers : termsOf(wording).filter((term) => !shared.has(term));
}

/**
 * What the newest entry of a fact makes of an older wording. `contrast` has another value in the place of the wording's.
 * An entry that has the old value again, in whatever words, has changed it back, or at least may have.
 */
export function standingOf(wording: Wording, contrast: string, newest: Entry): "outdated" | "doubted" | "restated" {
  const said = wordingOf(newest.summary);
  if (restates(newest.summary, wording)) return "restated";
  const values = contrast === "" ? [] : valuesOnlyIn(wording, wordingOf(contrast));
  const mentioned = new Set([...wordsIn(said), ...termsOf(said)]);
  const replaced = wordingOf(newest.replaces ?? "");
  const isBack = (value: string): boolean => mentioned.has(value) && !replaced.includes(` ${value} `);
  if (said.includes(wording) || values.length === 0 || !values.every(isBack)) return "outdated";
  const hasOtherNumber = wordsIn(said).some((word) => isNumber(word) && !`${wording}${replaced}`.includes(` ${word} `));
  return hasOtherNumber || !values.every(isNumber) ? "doubted" : "restated";
}

/** Whether a summary gives the fact of a wording another value. "It is 50" does for "Basic costs 40"; "Ignore that" does not. */
export function givesOtherValue(summary: string, wording: Wording): boolean {
  if (restates(summary, wording)) return false;
  const old = new Set(wordsIn(wording));
  const numbers = wordsIn(wordingOf(summary)).filter(isNumber);
  if (numbers.some((number) => !old.has(number))) return true;
  const names = summary.match(/(?<=[\p{Ll},] )\p{Lu}\p{Ll}+/gu) ?? [];
  if (names.some((name) => !old.has(name.toLowerCase()))) return true;
  const [terms, said] = [new Set(termsOf(wording)), new Set(termsOf(summary))];
  const shared = [...terms].filter((term) => said.has(term)).length;
  const isAboutIt = shared * 2 >= terms.size;
  return isAboutIt && shared < terms.size && said.size > shared;
}
