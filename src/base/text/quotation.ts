/** Finds a model's quotation in the text that it was shown. */

import { lazy } from "../memo.ts";
import type { Span } from "./span.ts";
import { escapeRegExp, fold, oneLine } from "./strings.ts";
import { UNSPACED } from "./wording.ts";

const LONGEST_QUOTATION = 1000;

/** Emphasis and the brackets of a link, which are no words. */
const MARKUP = String.raw`[*_\x60~[\]]`;
const IS_MARKUP = new RegExp(MARKUP);
/** Signs that are one sign to a reader, and those that `clean` respells on the way to a model. */
const ALIKE = [`['‘’]`, `["“”]`, "[@＠]", "[<‹]"].map((signs) => new RegExp(signs));
/** A letter or a digit of a script that puts spaces between its words. */
const IN_WORD = String.raw`[[\p{L}\p{N}]--[${UNSPACED}]]`;
const [STARTS_WORD, ENDS_WORD] = [new RegExp(`^${IN_WORD}`, "v"), new RegExp(`${IN_WORD}$`, "v")];
const TOKEN = new RegExp(`${IN_WORD}+|.`, "gsv");

function patternOf(words: string): RegExp {
  const tokenPattern = (token: string): string =>
    ALIKE.find((signs) => signs.test(token))?.source ?? escapeRegExp(token);
  const parts = words
    .split(" ")
    .map((part) => (part.match(TOKEN) ?? []).filter((token) => !IS_MARKUP.test(token)))
    .filter(({ length }) => length > 0)
    .map((tokens) => tokens.map(tokenPattern).join(`${MARKUP}{0,6}`));
  return new RegExp(parts.join(String.raw`${MARKUP}{0,6}\s(?:\s|${MARKUP}){0,40}`), "g");
}

function firstWhole(pattern: RegExp, text: string): Span | undefined {
  for (const { index, 0: match } of text.matchAll(pattern)) {
    const [before, after] = [text.slice(Math.max(0, index - 2), index), text.slice(index + match.length).slice(0, 2)];
    const startsInside =
      (STARTS_WORD.test(match) && ENDS_WORD.test(before)) || (/^\d/.test(match) && /\d[.,]$/.test(before));
    const endsInside =
      (ENDS_WORD.test(match) && STARTS_WORD.test(after)) || (/\d$/.test(match) && /^[.,]\d/.test(after));
    if (!startsInside && !endsInside) return [index, index + match.length];
  }
  return undefined;
}

/**
 * Where a quotation stands in a text, word for word. White space, emphasis, the style of quotation marks and a full stop
 * or an ellipsis at its ends may differ. "40" is neither in "400" nor in "40.50".
 */
export const spanOf = (quotation: string, text: string): Span | undefined => spanFinder(quotation)(text);

/** `spanOf`, for one quotation and many texts. */
export function spanFinder(quotation: string): (text: string) => Span | undefined {
  const words = oneLine(quotation);
  if (words.length > LONGEST_QUOTATION || !/[\p{L}\p{N}]/u.test(words)) return () => undefined;
  const exact = new RegExp(escapeRegExp(words).replaceAll(" ", String.raw`\s+`), "g");
  const loose = lazy(() => patternOf(words));
  const withoutEnds = lazy(() => patternOf(words.replace(/^…|[.…]+$/g, "")));
  return (text) => firstWhole(exact, text) ?? firstWhole(loose(), text) ?? firstWhole(withoutEnds(), text);
}

/** Fewer than four words can stand in several places by chance. A script without spaces has about two characters to the word. */
export const isTelling = (words: string): boolean =>
  words.trim().split(/\s+/).length >= 4 || (words.match(new RegExp(`[${UNSPACED}]`, "gv"))?.length ?? 0) >= 8;

/** Whether a text has these words, in any letter case. */
export const mentions = (text: string, words: string): boolean => spanOf(fold(words), fold(text)) !== undefined;

/** The numbers and addresses in a text. No paraphrase may change one. */
export const exactWordsIn = (text: string): string[] =>
  text.match(/\S+(?::\/\/|[@＠])\S*\w|(?<![\p{L}\d_-])\d+(?:[.,:]\d+)*/gu) ?? [];
