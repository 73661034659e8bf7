/** How much a message is worth keeping. */

import type { Verdict } from "../../base/verdict.ts";
import type { Reading, Word } from "./reading.ts";
import { namedIn, type SubjectIndex, sumOfBest } from "./subjects.ts";
import { TUNING } from "./tuning.ts";

/** What is known of a message besides its own words. */
export interface Context {
  rarityOf(word: Word): number;
  /** Whether a term is the name of someone who writes in the channel. */
  isSpeaker(term: string): boolean;
  subjects: SubjectIndex;
  question: Reading | undefined;
  /** How many messages the channel has. */
  channelSize: number;
  /** By people. */
  replies: number;
  changesValue: boolean;
}

/** A logarithm, so that age takes the same from all on any day. */
export const forSizeAndAge = (merit: number, chars: number, time: number): number =>
  Math.log2(Math.max(merit, 1e-6) / (chars + TUNING.overheadChars) ** TUNING.sizePower) + time / TUNING.halfLife;

/** The more a channel chats, the more a message must say to be more than chat. */
const leastMerit = (channelSize: number): number =>
  TUNING.leastMerit.quiet +
  (TUNING.leastMerit.busy - TUNING.leastMerit.quiet) * Math.min(1, channelSize / TUNING.busyChannel);

/** Its words by how much each tells, most first. "Yes" says what its question asked. */
function weighedWords(reading: Reading, { rarityOf, question }: Context): [Word, number][] {
  const own = new Set(reading.stated.map(({ term }) => term));
  const settled = question?.asked.filter(({ term }) => !own.has(term)) ?? [];
  const leaning = Math.min(1, TUNING.shortWords / reading.length);
  const weigh = (words: Word[], factor: number): [Word, number][] =>
    words.map((word) => [word, factor * rarityOf(word) ** TUNING.rarityPower]);
  return [
    ...weigh(reading.stated, 1),
    ...weigh(reading.asked, TUNING.asked),
    ...weigh(settled, leaning * TUNING.answered),
  ].sort((a, b) => b[1] - a[1]);
}

export function worthOf(reading: Reading, context: Context): Pick<Verdict, "merit" | "flaw" | "grounds" | "subject"> {
  const { message, time, hasPaste, hasAddress } = reading;
  const { isBot, isPinned, reactions = 0 } = message.signs ?? {};
  const { replies, changesValue } = context;
  const words = weighedWords(reading, context);
  const telling = words.filter(([{ term }]) => !context.isSpeaker(term));
  const rarest = telling.slice(0, TUNING.countedWords);
  const note = namedIn(words, time, context.subjects);
  const factors = [
    1 + TUNING.reactions * Math.log1p(reactions) + TUNING.replies * Math.log1p(replies),
    message.isOwners && TUNING.owner,
    isBot && TUNING.bot,
    (hasPaste || hasAddress) && TUNING.pointer,
  ];
  const news =
    sumOfBest(telling.map(([, weight]) => weight)) * (reading.isPersonal ? TUNING.firstPerson : 1) +
    TUNING.note * (note?.strength ?? 0);
  const merit =
    factors.reduce<number>((product, factor) => product * (factor || 1), news) + (isPinned ? TUNING.pin : 0);
  const saysNothing = (telling.length === 0 || reading.isGreeting) && !isPinned;
  const flaw = saysNothing
    ? hasPaste || hasAddress
      ? "paste"
      : "courtesy"
    : merit < leastMerit(context.channelSize)
      ? "slight"
      : undefined;
  return {
    merit,
    flaw,
    subject: telling
      .slice(0, TUNING.countedWords)
      .filter(([word]) => context.rarityOf(word) >= TUNING.leastSubjectRarity)
      .map(([{ term }]) => term),
    grounds: { words: rarest.map(([{ spelling }]) => spelling), note, replies, changesValue },
  };
}
