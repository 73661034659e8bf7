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

const spellings = new WeakMap<Item, { links: string[]; phrases: string[] }>();

function spellingsOf(note: Item): { links: string[]; phrases: string[] } {
  return remember(spellings, note, () => {
    const names = note.names ?? [];
    const phrases = names
      .map((name) => wordsOf(fold(name)))
      .filter((words) => words.some((word) => !FILLER.has(word) && /\D/.test(word)));
    return {
      links: [note.title ?? "", ...names].map(linkKey),
      phrases: [...new Set(phrases.map((words) => words.slice(0, LONGEST_NAME).join(" ")))],
    };
  });
}

/**
 * The notes that `activity` names, linked ones first. A one-word title that is an everyday word counts only
 * where it is written as a name: with a capital in mid-sentence, and never in lower case.
 */
export function namedNotes(notes: Item[], activity: string[], isEveryday: (word: string) => boolean): Item[] {
  const text = activity.join("\n").normalize("NFC");
  const links = new Set([...text.matchAll(LINK)].map((match) => linkKey(match[1] ?? match[2] ?? "")));
  const words = wordsOf(text.toLowerCase());
  const written = new Set(wordsOf(text));
  const capitalised = new Set(text.match(/(?<=[\p{Ll},] )\p{Lu}[\p{L}\p{N}]*/gu)?.map(fold));
  const positions = new Map<string, number[]>();
  for (const [index, word] of words.entries()) remember(positions, word, (): number[] => []).push(index);

  const verdicts = new Map<string, boolean>();
  const isMentioned = (phrase: string): boolean => {
    const parts = phrase.split(" ");
    if (!parts.every((part) => positions.has(part))) return false;
    return remember(verdicts, phrase, () => {
      if (parts.length > 1)
        return (
          positions.get(parts[0] ?? "")?.some((at) => parts.every((part, offset) => words[at + offset] === part)) ??
          false
        );
      return phrase.length > 2 && ((capitalised.has(phrase) && !written.has(phrase)) || !isEveryday(phrase));
    });
  };

  const linked: Item[] = [];
  const mentioned = new Map<string, Item[]>();
  for (const note of text === "" ? [] : notes) {
    const spelled = spellingsOf(note);
    const phrase = spelled.phrases.find(isMentioned);
    if (spelled.links.some((link) => links.has(link))) linked.push(note);
    else if (phrase) remember(mentioned, phrase, (): Item[] => []).push(note);
  }
  // A name that many notes share, such as README, points to none of them.
  return [...linked, ...[...mentioned.values()].filter((sharing) => sharing.length <= 3).flat()];
}
