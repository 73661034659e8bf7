/** How much a message is worth keeping. */

import type { Verdict } from "../../base/verdict.ts";
import { isShort } from "./company.ts";
import type { Reading, Word } from "./reading.ts";
import { type Named, namedIn, type SubjectIndex, sumOfBest, type Weighed } from "./subjects.ts";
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

/** "Great work" and "thanks for the quick fix" have a word or two besides, but none that is rare. */
function isCourtesy(reading: Reading, telling: Weighed[], note: Named | undefined): boolean {
  if (telling.length === 0) return true;
  if (note?.hasName || reading.retracts) return false;
  const isPlain = !reading.hasNumber && telling.every(([{ rank }]) => rank !== undefined);
  return reading.isGreeting || (isPlain && telling.length <= Math.min(reading.courtesies, TUNING.besideCourtesies));
}

/** The more a channel chats, the more a message must say. A changed value and the name of a note's subject always do. */
function isSlight(merit: number, { channelSize, changesValue }: Context, note: Named | undefined): boolean {
  const { leastMerit, quietChannel, busyChannel } = TUNING;
  const least = leastMerit * Math.min(1, (channelSize - quietChannel) / (busyChannel - quietChannel));
  return merit < least && !changesValue && !note?.hasName;
}

/** Its words by how much each tells, most first. "Yes" says what its question asked. */
function weighedWords(reading: Reading, { rarityOf, question }: Context): Weighed[] {
  const own = new Set(reading.stated.map(({ term }) => term));
  // An agent ends most answers with a question, and the user's longer turns seldom settle it.
  const leaning =
    reading.message.medium === "chat" || isShort(reading) ? Math.min(1, TUNING.shortWords / reading.length) : 0;
  const settled = (leaning > 0 && question?.asked.filter(({ term }) => !own.has(term))) || [];
  const weigh = (words: Word[], factor: number): Weighed[] =>
    words.map((word) => [word, factor * rarityOf(word) ** TUNING.rarityPower]);
  return [
    ...weigh(reading.stated, 1),
    ...weigh(reading.asked, TUNING.asked),
    ...weigh(settled, leaning * TUNING.answered),
  ].sort((a, b) => b[1] - a[1]);
}

/** What a colleague says of themselves matters less to the agent than what the team or its own user does. */
function personOf({ saysI, saysWe, message }: Reading): number {
  if (saysWe || (saysI && message.isOwners)) return TUNING.firstPerson;
  return saysI ? TUNING.othersFirstPerson : 1;
}

/** What people and Slack itself make of a message multiplies what it says. */
function attentionTo({ message, hasPaste, hasAddress }: Reading, replies: number): number {
  const { isBot, reactions = 0 } = message.signs ?? {};
  return (
    (1 + TUNING.reactions * Math.log1p(reactions) + TUNING.replies * Math.log1p(replies)) *
    (message.isOwners ? TUNING.owner : 1) *
    (isBot ? TUNING.bot : 1) *
    (hasPaste || hasAddress ? TUNING.pointer : 1)
  );
}

export function meritOf(reading: Reading, context: Context): Pick<Verdict, "merit" | "flaw" | "grounds" | "subject"> {
  const { replies, changesValue } = context;
  const words = weighedWords(reading, context);
  const telling = words.filter(([{ term }]) => !context.isSpeaker(term));
  const rarest = telling.slice(0, TUNING.countedWords);
  const note = namedIn(words, reading.time, context.subjects);
  const news = sumOfBest(rarest.map(([, weight]) => weight)) * personOf(reading);
  const merit = (news + TUNING.note * (note?.strength ?? 0)) * attentionTo(reading, replies);
  const findings = {
    subject: rarest.filter(([word]) => context.rarityOf(word) >= TUNING.leastSubjectRarity).map(([{ term }]) => term),
    grounds: { words: rarest.map(([{ spelling }]) => spelling), note, replies, changesValue },
  };
  if (reading.message.signs?.isPinned) return { ...findings, merit: merit + TUNING.pin };
  if (isCourtesy(reading, telling, note))
    return { ...findings, merit, flaw: reading.hasPaste || reading.hasAddress ? "paste" : "courtesy" };
  return { ...findings, merit, flaw: isSlight(merit, context, note) ? "slight" : undefined };
}
