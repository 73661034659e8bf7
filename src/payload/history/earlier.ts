/** The items of Earlier: messages as they are kept, older daily notes, and the lessons that working context lacks. */

import type { Item, Message, Note } from "../../base/item.ts";
import { hasThreads, isFeedback, isMessage, isNote, isOwnContext } from "../../base/item.ts";
import { linesIn, oneLine } from "../../base/text/strings.ts";
import { appliedOn, citedIn } from "../corrections/applied-line.ts";
import { Reader } from "./reading.ts";
import { TUNING } from "./tuning.ts";
import { copyOf, learn, rarityOf } from "./vocabulary.ts";
import { forSizeAndAge } from "./worth.ts";

/** A message without its pastes and previews. Its brief is what another message needs of it. */
export function asKept(message: Message): Message {
  const { verdict, parent } = message;
  if (!verdict) return message;
  return {
    ...message,
    text: verdict.kept,
    brief: verdict.asContext,
    isTrimmed: oneLine(verdict.kept) !== oneLine(message.text),
    // An agent's answer is there for the turn after it, and so does not bring the one before.
    parent: hasThreads(message) ? parent : undefined,
  };
}

/** The daily notes from `since` up to their window. Each is worth what it says that the others do not, for its size. */
function olderDailyNotes(notes: Note[], since: number, before: number): Note[] {
  const isOlder = ({ section, listedOnly, time = since }: Note): boolean =>
    section === "Daily notes" && listedOnly === "window" && time >= since && time < before;
  const reader = new Reader(() => undefined);
  const days = notes
    .filter(isOlder)
    .map((note) => ({ note, words: reader.wordsIn(note.text.slice(0, TUNING.noteChars)) }));
  const vocabulary = copyOf();
  for (const { words } of days) learn(vocabulary, words);
  return days.map(({ note, words }) => {
    const merit = words.reduce((sum, word) => sum + rarityOf(word, vocabulary, vocabulary) ** TUNING.rarityPower, 0);
    const worth = forSizeAndAge(merit ** TUNING.sizePower, note.text.length, note.time ?? since);
    return { ...note, section: "Earlier", worth, listedOnly: undefined, tasks: undefined };
  });
}

/** The keys of the feedback entries that the review has written into working context. */
function appliedKeys(items: Item[]): Set<string> {
  const files = items.filter(isOwnContext);
  const lines = files.flatMap(({ text }) => [...linesIn(text)].filter(appliedOn));
  return new Set(lines.flatMap(citedIn));
}

/** All items, with those of Earlier ready to be chosen from. Daily notes count from `since` to `midnight`. */
export function withEarlierPrepared(items: Item[], since: number, midnight: number): Item[] {
  const applied = appliedKeys(items);
  const prepared = items.flatMap((item): Item[] => {
    if (item.section !== "Earlier") return [item];
    if (isMessage(item)) return [asKept(item)];
    return isFeedback(item) && applied.has(item.key) ? [] : [item];
  });
  return [...prepared, ...olderDailyNotes(items.filter(isNote), since, midnight)];
}
