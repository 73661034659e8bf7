/** Finds what a message may not be shown without: its question, and what takes it back or has the last word on it. */

import { hasThreads, threadOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { isAnswer, type Reading, wordsOf } from "./reading.ts";
import { TUNING } from "./tuning.ts";

/** `from` needs `to`. */
export type Link = [from: Reading, to: Reading];

export const isShort = ({ length }: Reading): boolean => length <= TUNING.shortWords;
/** Only these can answer or amend another message. */
const isStatement = (reading: Reading): boolean =>
  !isAnswer(reading) && !reading.isGreeting && (reading.question === "" || reading.stated.length > 0);
const haveOneAuthor = (a: Reading, b: Reading): boolean => a.message.author === b.message.author;

/** The orders in which people read one channel: its posts, and each thread. A conversation has only one, and mail only its threads. */
function stretchesOf(channel: Reading[]): Reading[][] {
  if (channel[0]?.message.medium === "conversation") return [channel];
  const threads = [...groupBy(channel, ({ message }) => threadOf(message)).values()];
  if (channel[0]?.message.medium === "mail") return threads;
  return [channel.filter(({ message }) => !message.parent), ...threads.filter(({ length }) => length > 1)];
}

/** The messages before one, nearest first. Time does not end a thread. */
function before(stretch: Reading[], at: number, reach: number, span: number): Reading[] {
  const { time, message } = stretch[at] as Reading;
  const isInThread = hasThreads(message) && message.parent !== undefined;
  return stretch
    .slice(Math.max(0, at - reach), at)
    .filter((other) => isInThread || time - other.time <= span)
    .reverse();
}

/** A user's turn needs the agent's answer before it when it is too short to stand alone, or replies to its question. */
function answerBefore(turn: Reading, [last]: Reading[]): Reading | undefined {
  if (!last || !isAnswer(last)) return undefined;
  return isShort(turn) || (last.question !== "" && turn.length <= TUNING.briefWords) ? last : undefined;
}

/** Someone else's question. A message that says much answers one that is neither right nor shortly before it only if they share a word. */
function questionBefore(reading: Reading, earlier: Reading[]): Reading | undefined {
  const terms = new Set(wordsOf(reading).map(({ term }) => term));
  const own = earlier.findIndex((other) => haveOneAuthor(other, reading));
  const others = earlier.slice(0, own < 0 ? undefined : own);
  const sharesWord = ({ asked }: Reading): boolean => asked.some(({ term }) => terms.has(term));
  return (
    others.find(sharesWord) ??
    others.find(
      ({ question, time }, back) =>
        question !== "" && (back === 0 || isShort(reading) || reading.time - time <= TUNING.afterthoughtTime),
    )
  );
}

/** People type one thought in several messages. */
function continuedBy(reading: Reading, [last]: Reading[]): Reading | undefined {
  const follows = last && haveOneAuthor(last, reading) && reading.time - last.time <= TUNING.afterthoughtTime;
  return follows && isShort(reading) && last.stated.length > 0 && reading.message.medium === "chat" ? last : undefined;
}

/** What each message of one channel answers or continues, besides its thread's parent. */
export function questionsIn(channel: Reading[]): Map<Reading, Reading> {
  const questions = new Map<Reading, Reading>();
  for (const stretch of stretchesOf(channel)) {
    for (const [at, reading] of stretch.entries()) {
      if (!isStatement(reading)) continue;
      const earlier = before(stretch, at, TUNING.questionReach, TUNING.questionTime);
      const find = hasThreads(reading.message) ? questionBefore : answerBefore;
      const question = find(reading, earlier) ?? continuedBy(reading, earlier);
      if (question) questions.set(reading, question);
    }
  }
  return questions;
}

/** The messages that one takes back or adds to: its author's last and, when it says so, the last of anyone. */
function amendedBy(reading: Reading, earlier: Reading[]): Reading[] {
  const spoken = earlier.filter((other) => !isAnswer(other));
  const own = spoken.filter((other) => haveOneAuthor(other, reading));
  const isBrief = reading.length <= TUNING.briefWords;
  const last = (
    list: Reading[],
    span: number,
    fits = (other: Reading): boolean => other.stated.length > 0,
  ): Reading[] => list.filter((other) => fits(other) && reading.time - other.time <= span).slice(0, 1);
  // Of a burst of short messages only the first counts, or one would bring them all.
  const isInBurst =
    own.length > 1 && isShort(own[0] as Reading) && reading.time - (own[1] as Reading).time <= TUNING.afterthoughtTime;
  const says = (reading.stated.length > 0 || reading.hasNumber) && reading.question === "";
  const isAfterthought = isShort(reading) && says && !isInBurst;
  // In a chat, the next number by the same person is often the first one again, put right.
  const isNewNumber = isBrief && reading.hasNumber && reading.message.medium === "chat";
  return [
    ...(reading.retracts ? last(own, Number.POSITIVE_INFINITY) : []),
    ...(reading.retracts && isBrief ? last(spoken.slice(0, 1), Number.POSITIVE_INFINITY) : []),
    ...(isAfterthought ? last(own.slice(0, 1), TUNING.afterthoughtTime) : []),
    ...(isNewNumber ? last(own, TUNING.questionTime, ({ hasNumber }) => hasNumber) : []),
  ];
}

/** The messages that a few words of objection, or of the owner's, respond to: the last by others, and the thread's parent. */
function respondedTo(reading: Reading, earlier: Reading[], first: Reading): Reading[] {
  const { message, time, denies, retracts, stated } = reading;
  const matters = denies || retracts || (message.isOwners === true && stated.length > 0);
  if (!hasThreads(message) || !isShort(reading) || !matters) return [];
  const isNear = (other: Reading, back: number): boolean =>
    !haveOneAuthor(other, reading) && time - other.time <= (back === 0 ? TUNING.questionTime : TUNING.afterthoughtTime);
  return [...earlier.slice(0, 2).filter(isNear), ...(message.parent && first !== reading ? [first] : [])];
}

/** A thread ends in its outcome, or in thanks for it. */
function outcomesIn(channel: Reading[]): Link[] {
  const threads = groupBy(
    channel.filter(({ message }) => hasThreads(message)),
    ({ message }) => threadOf(message),
  );
  return [...threads.values()].flatMap(([first, ...replies]): Link[] => {
    const outcome = replies.findLast((reply) => isStatement(reply) && (reply.stated.length > 0 || reply.hasNumber));
    return first && outcome && !first.message.parent ? [[first, outcome]] : [];
  });
}

/** A thread of mail haggles. So each mail needs the last ones after it that name a number. */
function laterNumbersIn(channel: Reading[]): Link[] {
  if (channel[0]?.message.medium !== "mail") return [];
  return stretchesOf(channel).flatMap((thread) => {
    const last = thread.filter(({ hasNumber }) => hasNumber).slice(-TUNING.lastNumbers);
    return thread.flatMap((mail) => last.filter(({ time }) => time > mail.time).map((later): Link => [mail, later]));
  });
}

/** Within one channel, from a message to what follows it up: a retraction, an objection, an afterthought or an answer. */
export function followUpsIn(channel: Reading[], questions: Map<Reading, Reading>): Link[] {
  const amendments = stretchesOf(channel).flatMap((stretch) =>
    stretch.flatMap((reading, at): Link[] => {
      if (!isStatement(reading) || !(reading.retracts || reading.hasNumber || isShort(reading))) return [];
      const earlier = before(stretch, at, TUNING.retractionReach, TUNING.retractionTime);
      const amended = [...amendedBy(reading, earlier), ...respondedTo(reading, earlier, stretch[0] as Reading)];
      return amended.map((other) => [other, reading]);
    }),
  );
  const answers = [...groupBy(questions, ([, question]) => question)]
    .filter(([question]) => question.asked.length > question.stated.length)
    .flatMap(([question, own]) => own.slice(0, TUNING.answers).map(([answer]): Link => [question, answer]));
  return [...amendments, ...answers, ...outcomesIn(channel), ...laterNumbersIn(channel)];
}

/**
 * From a message to the newest that has two of its rarest words, and to the newest retraction that has one, in any channel.
 * `subjectOf` gives the terms of those words.
 */
export function lastWordsIn(all: Reading[], subjectOf: (reading: Reading) => string[]): Link[] {
  const statements = new Map<string, Reading[]>();
  for (const reading of all.filter((one) => !one.message.signs?.isBot))
    for (const { term } of reading.stated) remember(statements, term, () => []).push(reading);
  return all.flatMap((reading): Link[] => {
    const lists = subjectOf(reading).map((term) => statements.get(term) ?? []);
    const later = lists.flatMap((list) =>
      list.length > TUNING.subjectMessages ? [] : list.filter(({ time }) => time > reading.time),
    );
    later.sort((a, b) => b.time - a.time);
    const newest = later.find((other, at) => later.lastIndexOf(other) > at);
    return [...new Set([newest, later.find(({ retracts }) => retracts)])].flatMap((other): Link[] =>
      other ? [[reading, other]] : [],
    );
  });
}
