/** Finds some words in a text, also when only their hash is known. Case, accents, spacing and punctuation do not count. */

import { randomBytes } from "node:crypto";
import { UsageFault } from "../errors.ts";
import { sha256 } from "../hash.ts";

/** Scripts that are written without spaces, or join endings to a name. Each of their signs counts as a word. */
const DENSE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
/** It counts as a word, so that 910 is not found in 9.10. */
const DECIMAL_SIGN = String.raw`(?<=\d)[.,](?=\d\d?(?!\d))`;
const WORD = new RegExp(String.raw`${DENSE}|(?:(?!${DENSE})[\p{L}\p{N}\p{M}])+|${DECIMAL_SIGN}`, "gu");
/** The same, and much faster. */
const ASCII_WORD = new RegExp(String.raw`[a-z\d]+|${DECIMAL_SIGN}`, "g");
const LEAST_BYTES = 3;
const LONGEST = 2000;

export type Finder = (text: string) => boolean;

/** It holds none of the words. `length` is that of their letters and digits. */
export interface HashedPhrase {
  length: number;
  salt: string;
  hash: string;
}

function wordsIn(text: string): string[] {
  if (!/[^\0-~]/.test(text)) return text.toLowerCase().match(ASCII_WORD) ?? [];
  const withoutAccents = text.normalize("NFKD").replace(/(?<=[A-Za-z])\p{M}+/gu, "");
  return withoutAccents.normalize("NFC").toLowerCase().match(WORD) ?? [];
}

function lettersOf(words: string): string {
  const letters = wordsIn(words).join("");
  if (Buffer.byteLength(letters) < LEAST_BYTES)
    throw new UsageFault(`Give words with at least ${LEAST_BYTES} letters or digits.`);
  if (letters.length > LONGEST)
    throw new UsageFault(`Give at most ${LONGEST} letters. A few telling words are enough.`);
  return letters;
}

/** Tries each run of whole words that has this many letters. */
function someRun(text: string, length: number, isIt: (letters: string) => boolean): boolean {
  const words = wordsIn(text);
  let [first, letters] = [0, 0];
  return words.some((word, last) => {
    letters += word.length;
    while (letters > length) letters -= words[first++]?.length ?? 0;
    return letters === length && isIt(words.slice(first, last + 1).join(""));
  });
}

export function finderOf(words: string): Finder {
  const wanted = lettersOf(words);
  return (text) => someRun(text, wanted.length, (letters) => letters === wanted);
}

export function hashed(words: string): HashedPhrase {
  const [letters, salt] = [lettersOf(words), randomBytes(16).toString("hex")];
  return { length: letters.length, salt, hash: sha256(salt + letters) };
}

export const holdsPhrase = (text: string, { length, salt, hash }: HashedPhrase): boolean =>
  someRun(text, length, (letters) => sha256(salt + letters) === hash);

export const isPhrase = (words: string, phrase: HashedPhrase | undefined): boolean =>
  phrase !== undefined && sha256(phrase.salt + lettersOf(words)) === phrase.hash;

/** A text with a mark in place of the least that has the words: a property among others, a line, or a paragraph. */
export function withoutLinesHolding(
  text: string,
  holds: Finder,
  mark: string,
  [gap, ...finer]: string[] = ["\n\n", "\n", " · "],
): string {
  if (!holds(text)) return text;
  const rest =
    gap &&
    text
      .split(gap)
      .map((part) => withoutLinesHolding(part, holds, mark, finer))
      .join(gap);
  return rest && !holds(rest) ? rest : mark;
}

/** All text in a value, however deep. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return [];
  return (value instanceof Map ? [...value.values()] : Object.values(value)).flatMap(stringsIn);
}
