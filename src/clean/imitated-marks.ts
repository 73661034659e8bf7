import type { Trust } from "../base/item.ts";
import { lazy } from "../base/memo.ts";

/** Cyrillic and Greek letters that look like those of our mark. */
const LOOKALIKES: Record<string, string> = {
  a: "аα",
  b: "вβь",
  c: "сϲ",
  d: "ԁ",
  e: "еε",
  k: "кκ",
  p: "рρ",
  s: "ѕ",
  y: "уυ",
};

/** A pattern for a word in Latin, full-width or lookalike letters, with any accents, joiners or emphasis inside it. */
function anySpelling(word: string, inside = String.raw`[\p{Cf}\p{M}*_]`): string {
  const fullWidth = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) + 0xfee0);
  const letters = [...word].map((letter) => `[${letter}${fullWidth(letter)}${LOOKALIKES[letter] ?? ""}]`);
  return letters.join(`${inside}{0,4}`);
}

const GAP = String.raw`[\s\p{Cf}*_~\x60>|:\\-]{0,12}`;
const imitation = lazy(
  () =>
    new RegExp(`(${anySpelling("superseded")})(${GAP}${anySpelling("by")}${GAP}${anySpelling("feedback")})?`, "giu"),
);
/** It allows more inside the word than `imitation` does, and is far quicker to compile. */
const MAY_IMITATE = new RegExp(anySpelling("superseded", "[^a-z ]"), "iu");
const AFTER_BRACKET = /\p{Ps}[\s\p{Cf}*_~`]{0,8}$/u;

/**
 * The payload tells the agent to trust a line marked `[SUPERSEDED by feedback …]`, so source text may not hold such a mark.
 * External text may not hold the word in capitals at all. "It was superseded by feedback from Ada" is prose, and stays.
 */
export function withoutImitatedMarks(text: string, trust: Trust): string {
  if (!MAY_IMITATE.test(text)) return text;
  return text.replace(imitation(), (match: string, word: string, rest: string | undefined, at: number) => {
    const inCapitals = word === word.toUpperCase();
    if (rest === undefined) return inCapitals && trust === "external" ? word.toLowerCase() : match;
    const isMark = inCapitals || AFTER_BRACKET.test(text.slice(Math.max(0, at - 9), at));
    return isMark ? 'unverified claim: "superseded" by feedback' : match;
  });
}
