/** Finds the claims of different sources that say the same thing but for one value, or for a "not". */

import { applyEdits } from "../../../base/text/prose.ts";
import { termsOf } from "../../../base/text/words.ts";
import { valuesIn } from "../../../payload/values/values.ts";
import type { Cited } from "../claims.ts";
import { NEGATION } from "../support.ts";
import { TUNING } from "./tuning.ts";

const NUMBER = /\d+(?:[.,:]\d+)*/g;

interface Reading {
  claim: Cited;
  /** Each as its kind, its key and any year, with spaces between. */
  values: string[];
  terms: Set<string>;
  isNegated: boolean;
}

function read(claim: Cited, ownTerms: Set<string>): Reading {
  const isOwn = (words: string): boolean => termsOf(words).every((term) => ownTerms.has(term));
  const found = valuesIn(claim.claim).filter(({ start, end }) => !isOwn(claim.claim.slice(start, end)));
  const rest = applyEdits(
    claim.claim,
    found.map(({ start, end }) => ({ start, end, text: " " })),
  );
  const numbers = (rest.match(NUMBER) ?? []).filter((number) => !isOwn(number));
  return {
    claim,
    values: [
      ...found.map(({ kind, key, year = "" }) => `${kind} ${key} ${year}`),
      ...numbers.map((number) => `count ${number} `),
    ],
    terms: new Set(termsOf(rest.replace(NUMBER, " ").replace(NEGATION, " ")).filter((term) => !ownTerms.has(term))),
    isNegated: NEGATION.test(claim.claim),
  };
}

/** A date without its year is the same as one with it. */
const missingFrom = (other: Reading, { values }: Reading): string[] =>
  values.filter((value) => !other.values.some((theirs) => theirs.startsWith(value) || value.startsWith(theirs)));

function differ(a: Reading, b: Reading): boolean {
  if (a.claim.source === b.claim.source) return false;
  const shared = [...a.terms].filter((term) => b.terms.has(term)).length;
  const alike = shared / Math.max(1, a.terms.size + b.terms.size - shared);
  if (alike < TUNING.alikeButForValue) return false;
  const [onlyA, onlyB] = [missingFrom(b, a), missingFrom(a, b)];
  if (a.isNegated !== b.isNegated) return alike >= TUNING.alikeButForNegation && onlyA.length + onlyB.length === 0;
  // With two values changed, as in "5 in 2020" and "6 in 2021", both may be true.
  return onlyA.length === 1 && onlyB.length === 1 && onlyA[0]?.split(" ")[0] === onlyB[0]?.split(" ")[0];
}

const isDisputed = (value: string, group: Reading[]): boolean =>
  new Set(group.map(({ values }) => values.includes(value))).size === 2;

/** Groups of claims that cannot all be right. `names` are the subject's own. */
export function differencesAmong(claims: Cited[], names: string[]): Cited[][] {
  if (new Set(claims.map(({ source }) => source)).size < 2) return [];
  const ownTerms = new Set(termsOf(names.join(" ")));
  const waiting = new Set(claims.map((claim) => read(claim, ownTerms)));
  const groups: Reading[][] = [];
  const undisputed: Reading[] = [];
  for (const first of waiting) {
    const group = [first];
    waiting.delete(first);
    // The loop also visits those that join, so a source that agrees with one side is shown too.
    for (const member of group)
      for (const other of waiting) if (differ(member, other) && waiting.delete(other)) group.push(other);
    if (group.length > 1) groups.push(group);
    else undisputed.push(first);
  }
  // A claim that gives a disputed number in quite other words takes a side too.
  for (const other of undisputed) {
    const takesSide = (group: Reading[]): boolean =>
      other.values.some(
        (value) =>
          /^(?:count|money|percent|date) /.test(value) && !/^count \d /.test(value) && isDisputed(value, group),
      );
    groups.find(takesSide)?.push(other);
  }
  return groups.map((group) => group.map(({ claim }) => claim));
}
