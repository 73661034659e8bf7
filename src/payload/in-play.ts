import type { Note } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { lazy, remember } from "../base/memo.ts";
import { linkKeysOf } from "../base/text/link-keys.ts";
import { composed, fold } from "../base/text/strings.ts";

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
/** In scripts without spaces, each character counts as a word. */
const WORD = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");
const LONGEST_NAME = 12;
/** A title made of these alone names nothing in particular. */
const VAGUE_WORDS = new Set(
  `a about action all an and at be by day days do done follow for from how i ideas in is it item items last list meeting
  month my new next note notes of on open our plan questions status step steps the this to today todo tomorrow untitled
  up update we week weekly what with work year yesterday monday tuesday wednesday thursday friday saturday sunday`.split(
    /\s+/,
  ),
);

function wordsOf(text: string): string[] {
  return text.match(/\P{ASCII}/u.test(text) ? WORD : /[A-Za-z0-9]+/g) ?? [];
}

export type FindNamed = (activity: string[], isEveryday: (word: string) => boolean) => Note[];

const firstWord = (name: string): string =>
  (/^[A-Za-z0-9]+(?= |$)/.exec(name)?.[0] ?? wordsOf(composed(name))[0] ?? "").toLowerCase();

/**
 * Finds the notes that recent activity names, linked ones first. A one-word title that is an everyday word counts
 * only where it is written as a name: with a capital in mid-sentence, and never in lower case.
 */
export function nameFinder(ranked: Note[], findLinked: (key: string) => Note | undefined): FindNamed {
  const firstWords = lazy(() => ranked.map(({ names = [] }) => names.map(firstWord)));
  const phrasesByRank = new Map<number, string[][]>();
  const phrasesOf = (rank: number): string[][] =>
    remember(phrasesByRank, rank, () =>
      (ranked[rank]?.names ?? []).map((name) => wordsOf(fold(name)).slice(0, LONGEST_NAME)),
    );
  return (activity, isEveryday) => {
    if (activity.length === 0 || ranked.length === 0) return [];
    const text = activity.join("\n").normalize("NFC");
    const words = wordsOf(text.toLowerCase());
    const vocabulary = new Set(words);
    const isUsed = (word: string): boolean => vocabulary.has(word);
    const written = lazy(() => new Set(wordsOf(text)));
    const capitalised = lazy(() => new Set(text.match(/(?<=[\p{Ll},] )\p{Lu}[\p{L}\p{N}]*/gu)?.map(fold)));
    const isName = (phrase: string): boolean =>
      phrase.includes(" ") ||
      (phrase.length > 2 && (!isEveryday(phrase) || (capitalised().has(phrase) && !written().has(phrase))));

    const places = lazy(() => groupBy(words.keys(), (at) => words[at]));
    const standsTogether = (phrase: string[]): boolean =>
      (places().get(phrase[0]) ?? []).some((at) => phrase.every((word, offset) => words[at + offset] === word));
    const isSaid = (phrase: string[]): boolean =>
      phrase.every(isUsed) &&
      phrase.some((word) => !VAGUE_WORDS.has(word) && /\D/.test(word)) &&
      (phrase.length === 1 || standsTogether(phrase));
    const candidates = [...ranked.keys()].filter((rank) => firstWords()[rank]?.some(isUsed));
    const said = candidates.flatMap((rank) => {
      const phrases = phrasesOf(rank).filter(isSaid);
      if (phrases.length === 0) return [];
      return [...new Set(phrases.map((phrase) => phrase.join(" ")))].map((phrase) => ({ phrase, rank }));
    });
    // A name that many notes share, such as README, points to none of them.
    const mentioned = [...groupBy(said, ({ phrase }) => phrase)].flatMap(([phrase, notes]) =>
      notes.length <= 3 && isName(phrase) ? notes.map(({ rank }) => rank) : [],
    );
    const linked = activity.flatMap(linkKeysOf).flatMap((key) => findLinked(key) ?? []);
    const inRankOrder = mentioned.sort((a, b) => a - b).flatMap((rank) => ranked[rank] ?? []);
    const isLinked = new Set(linked);
    return [...new Set([...(linked.length > 0 ? ranked.filter((note) => isLinked.has(note)) : []), ...inRankOrder])];
  };
}
