/** Puts a new statement into a sentence. In doubt it gives nothing, as a half-changed sentence is a false one. */

import { overlaps, type Span, spliced } from "../../../base/text/span.ts";
import { wordingOf, wordsIn } from "../../../base/text/wording.ts";
import { termsOf } from "../../../base/text/words.ts";
import type { Outdated } from "./outdated.ts";
import { runsIn, withRun } from "./values.ts";

export const CLOSING = /[.!。]+$/;

interface Word {
  word: string;
  span: Span;
}

const wordsOf = (text: string): Word[] =>
  [...text.matchAll(/\S+/g)].map(({ 0: word, index }) => ({
    word: wordingOf(word),
    span: [index, index + word.length],
  }));

/** Where the old words and the new statement part, after they began alike: at "wire" and "card" in "pays by …". */
function forkOf(sentence: string, old: Span, summary: string, title: string): [own: number, other: number] | undefined {
  const own = wordsOf(sentence).filter(({ span }) => overlaps(span, old));
  const other = wordsOf(summary);
  const first = other.findIndex(({ word }) => word === own[0]?.word);
  if (first < 0) return undefined;
  // Before that it may only name the subject, after an article.
  const known = new Set([...wordsIn(wordingOf(`${title} ${sentence.slice(0, old[0])}`)), "s"]);
  const isKnown = ({ word }: Word): boolean => wordsIn(word).every((one) => known.has(one) || !/\p{L}/u.test(one));
  if (!other.slice(0, first).every((one, place) => isKnown(one) || (place === 0 && one.word.trim().length <= 3)))
    return undefined;

  const rest = other.slice(first).filter(({ word }) => word !== " now ");
  const shared = own.findIndex(({ word }, place) => word !== rest[place]?.word);
  const [from, to] = [own[shared], rest[shared]];
  return from && to ? [from.span[0], to.span[0]] : undefined;
}

/** Only from where the two part. */
function fromFork(sentence: string, old: Span, summary: string, title: string): string | undefined {
  const fork = forkOf(sentence, old, summary, title);
  if (!fork) return undefined;
  const fresh = summary.slice(fork[1]).replace(CLOSING, "");
  const value = runsIn(sentence).find(({ span }) => span[0] === fork[0]);
  const newValue = runsIn(summary).find(({ span }) => span[0] === fork[1] && span[1] === fork[1] + fresh.length);
  const swapped = value && newValue && withRun(sentence, value, summary, newValue);
  if (swapped) return swapped;

  // The marks that close the old words stay.
  const end = fork[0] + sentence.slice(fork[0], old[1]).replace(/[.!。*_]+$/, "").length;
  const tail = sentence.slice(end).replace(/^[*_]+|[.!。]+$/g, "");
  if (tail === "") return spliced(sentence, [fork[0], end], fresh);
  if (fresh.endsWith(tail)) return spliced(sentence, [fork[0], end], fresh.slice(0, -tail.length));
  // More words than there were may contradict what follows, as "a year" does "a month".
  const most = wordsOf(sentence.slice(fork[0], end)).length + (/^[,;]/.test(tail) ? 2 : 0);
  const cutsValue = value !== undefined && value.span[1] > end;
  return wordsOf(fresh).length <= most && !cutsValue ? spliced(sentence, [fork[0], end], fresh) : undefined;
}

/** Without a closing "not $4,000", which repeats the old value. */
function withoutOldValue(summary: string, old: string): string {
  const [fresh, last] = runsIn(summary).slice(-2);
  if (!fresh || !last || !old.includes(summary.slice(...last.span))) return summary;
  const isAside = /^(?:, | \()(?:\p{L}+ ){1,2}$/u.test(summary.slice(fresh.span[1], last.span[0]));
  return isAside && /^\W*$/.test(summary.slice(last.span[1])) ? summary.slice(0, fresh.span[1]) : summary;
}

/** Only a draft that says all that the sentence did can take its whole place. */
export function sentenceWith(
  sentence: string,
  old: Span,
  summary: string,
  { note, isChat }: Outdated,
): string | undefined {
  const said = new Set(termsOf(`${note.title} ${summary}`));
  const losesNothing = termsOf(spliced(sentence, old, " ")).every((term) => said.has(term));
  const isStatement = !isChat && termsOf(summary).length > 1;
  const whole = CLOSING.test(sentence) ? summary : summary.replace(CLOSING, "");
  return (
    fromFork(sentence, old, withoutOldValue(summary, sentence.slice(...old)), note.title) ??
    (losesNothing && isStatement ? whole : undefined)
  );
}
