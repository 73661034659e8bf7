import type { Item } from "../item.ts";
import { remember } from "../lazy.ts";
import { fold } from "../text/strings.ts";

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
/** In scripts without spaces, each character counts as a word. */
const WORD = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");
const LINK = /\[\[([^[\]|#\n]{1,300})|\]\(<?([^()#\n>]{1,300}\.md)/gi;
const LONGEST_NAME = 12;
/** A title made of these alone names nothing in particular. */
const FILLER = new Set(
  `a about action all an and at be by day days do done follow for from how i ideas in is it item items last list meeting
  month my new next note notes of on open our plan questions status step steps the this to today todo tomorrow untitled
  up update we week weekly what with work year yesterday monday tuesday wednesday thursday friday saturday sunday`.split(
    /\s+/,
  ),
);

function wordsOf(text: string): string[] {
  return text.match(/\P{ASCII}/u.test(text) ? WORD : /[A-Za-z0-9]+/g) ?? [];
}

const linkKey = (target: string): string =>
  fold(target.replaceAll("%20", " ").trim())
    .replace(/\.md$/, "")
    .replace(/^(?:\.{0,2}\/)+/, "");

export type FindNamed = (activity: string[], isEveryday: (word: string) => boolean) => Item[];

interface Names {
  /** Each with the ranks of the notes that it names. */
  links: Map<string, number[]>;
  phrases: Map<string, number[]>;
  /** The lengths of the phrases that start with each word. */
  lengths: Map<string, Set<number>>;
}

function indexNames(notes: Item[]): Names {
  const names: Names = { links: new Map(), phrases: new Map(), lengths: new Map() };
  for (const [rank, note] of notes.entries()) {
    const add = (table: Map<string, number[]>, key: string): number =>
      remember(table, key, (): number[] => []).push(rank);
    add(names.links, linkKey(note.title ?? ""));
    for (const name of note.names?.map(fold) ?? []) {
      add(names.links, name);
      const words = wordsOf(name).slice(0, LONGEST_NAME);
      if (!words.some((word) => !FILLER.has(word) && /\D/.test(word))) continue;
      add(names.phrases, words.join(" "));
      remember(names.lengths, words[0] ?? "", () => new Set<number>()).add(words.length);
    }
  }
  return names;
}

/**
 * Finds the notes that recent activity names, linked ones first. A one-word title that is an everyday word counts
 * only where it is written as a name: with a capital in mid-sentence, and never in lower case.
 */
export function nameFinder(ranked: Item[]): FindNamed {
  let names: Names | undefined;
  return (activity, isEveryday) => {
    if (activity.length === 0 || ranked.length === 0) return [];
    names ??= indexNames(ranked);
    const { links, phrases, lengths } = names;
    const text = activity.join("\n").normalize("NFC");
    const words = wordsOf(text.toLowerCase());
    const written = new Set(wordsOf(text));
    const capitalised = new Set(text.match(/(?<=[\p{Ll},] )\p{Lu}[\p{L}\p{N}]*/gu)?.map(fold));
    const isName = (phrase: string): boolean =>
      phrase.includes(" ") ||
      (phrase.length > 2 && ((capitalised.has(phrase) && !written.has(phrase)) || !isEveryday(phrase)));

    const said = new Set<string>();
    for (const [at, word] of words.entries())
      for (const length of lengths.get(word) ?? []) said.add(words.slice(at, at + length).join(" "));
    const mentioned = [...said].flatMap((phrase) => {
      const ranks = new Set(phrases.get(phrase));
      // A name that many notes share, such as README, points to none of them.
      return ranks.size > 0 && ranks.size <= 3 && isName(phrase) ? [...ranks] : [];
    });
    const linked = [...text.matchAll(LINK)].flatMap((match) => links.get(linkKey(match[1] ?? match[2] ?? "")) ?? []);
    return [...new Set([linked, mentioned].flatMap((ranks) => ranks.sort((a, b) => a - b)))].flatMap(
      (rank) => ranked[rank] ?? [],
    );
  };
}
