/** Finds some words in a text, also when only their hash is known. Case, spacing and punctuation do not count. */

import { randomBytes } from "node:crypto";
import { UsageFault } from "../errors.ts";
import { sha256 } from "../hash.ts";

/** Scripts that are written without spaces. Each of their signs counts as a word. */
const DENSE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`;
const WORD = new RegExp(String.raw`${DENSE}|(?:(?!${DENSE})[\p{L}\p{N}\p{M}])+`, "gu");
const ASCII_WORD = /[a-z\d]+/g;
const LEAST_BYTES = 3;
const LONGEST = 2000;

export type Finder = (text: string) => boolean;

/** It holds none of the words. `length` is that of their letters and digits. */
export interface HashedPhrase {
  length: number;
  salt: string;
  hash: string;
}

const wordsIn = (text: string): string[] =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .match(/[^\0-~]/.test(text) ? WORD : ASCII_WORD) ?? [];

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

/** A text with a mark in place of each line that has the words, or of each paragraph when they run over a line's end. */
export function withoutLinesHolding(text: string, holds: Finder, mark: string): string {
  let rest = text;
  for (const gap of ["\n", "\n\n"]) {
    if (!holds(rest)) return rest;
    rest = rest
      .split(gap)
      .map((part) => (holds(part) ? mark : part))
      .join(gap);
  }
  return holds(rest) ? mark : rest;
}

/** All text in a value, however deep. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (value === null || typeof value !== "object" || ArrayBuffer.isView(value)) return [];
  return (value instanceof Map ? [...value.values()] : Object.values(value)).flatMap(stringsIn);
}
