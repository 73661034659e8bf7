/** Gives each message its verdict: first those from before the windows, and then those inside them. */

import { hasThreads, type JudgedMessage, type Message } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText, oneLine, shorten } from "../../base/text/strings.ts";
import type { Verdict } from "../../base/verdict.ts";
import { hasQuotation } from "../external.ts";
import { changesIn } from "../values/changes.ts";
import { followUpsIn, isShort, type Link, lastWordsIn, questionsIn } from "./company.ts";
import { isAnswer, type Reader, type Reading, wordsOf } from "./reading.ts";
import { runsIn } from "./runs.ts";
import type { SubjectIndex } from "./subjects.ts";
import { TUNING } from "./tuning.ts";
import { copyOf, learn, rarityOf, type Vocabulary } from "./vocabulary.ts";
import { forSizeAndAge, meritOf } from "./worth.ts";

/** Messages with their verdicts, and each channel's vocabulary up to the last of them. */
export interface Judgement {
  messages: JudgedMessage[];
  vocabularies: Map<string | undefined, Vocabulary>;
}

export interface Judge {
  reader: Reader;
  subjects: SubjectIndex;
  /** What is said from then on does not change how rare a word is, so that older verdicts hold all day. */
  midnight: number;
}

type Verdicts = Map<Reading, Verdict>;

const oldestFirst = (a: Reading, b: Reading): number => a.time - b.time || compareText(a.message.id, b.message.id);
const channelsOf = (readings: Reading[]): Map<string | undefined, Reading[]> =>
  groupBy(readings, ({ message }) => message.group);

/** A thread's parent says what the thread is about. Of any other message, its question is enough if that names anything. */
function contextOf(reading: Reading, isParent: boolean): string {
  const { kept, question, asked } = reading;
  const opening = shorten(kept, TUNING.contextChars);
  const asking = shorten(question, TUNING.contextChars);
  if (question === "" || kept.length < question.length + TUNING.overheadChars) return opening;
  // A question that is cut out of a quotation would pass for the author's own.
  if (hasQuotation(kept)) return shorten(kept, 2 * TUNING.contextChars);
  if (!isParent && asked.length >= 2) return `… ${asking}`;
  return oneLine(opening).includes(oneLine(question)) ? opening : `${opening}\n${asking}`;
}

/** Of messages that are the same word for word, the newest stands for all. */
function markRepeats(channel: Reading[], verdicts: Verdicts, questions: Map<Reading, Reading>): void {
  // "I am out next week" is another fact from another person.
  const keyOf = ({ message, saysI }: Reading): string =>
    `${saysI && message.author} ${oneLine(message.said).toLowerCase()}`;
  const alone = channel.filter((one) => !one.message.parent && !(isShort(one) && questions.has(one)));
  for (const same of groupBy(alone, keyOf).values())
    for (const reading of same.slice(0, -1))
      if (!reading.message.signs?.isPinned) (verdicts.get(reading) as Verdict).flaw ??= "repeat";
}

function markRuns(channel: Reading[], verdicts: Verdicts): void {
  for (const { members, examples } of runsIn(channel)) {
    for (const member of members) (verdicts.get(member) as Verdict).flaw = "alike";
    for (const example of examples)
      (verdicts.get(example) as Verdict).flaw = example.stated.length > 0 ? undefined : "courtesy";
    const run = { others: members.length - examples.length, since: members[0]?.time ?? 0 };
    (verdicts.get(members.at(-1) as Reading) as Verdict).run = run;
  }
}

/** Gives the channel's vocabulary afterwards. `known` is that of its older messages. */
function judgeChannel(
  channel: Reading[],
  known: Vocabulary | undefined,
  questions: Map<Reading, Reading>,
  { reader, subjects, midnight }: Judge,
  verdicts: Verdicts,
): Vocabulary {
  const [before, all] = [copyOf(known), copyOf(known)];
  for (const reading of channel) if (reading.time < midnight && !isAnswer(reading)) learn(all, wordsOf(reading));
  const people = new Set(channel.map(({ message }) => (message.signs?.isBot ? "" : message.author)));
  const speakers = new Set(reader.wordsIn([...people].join(" ")).map(({ term }) => term));
  const threads = groupBy(channel, ({ message }) => message.parent?.id);
  for (const reading of channel) {
    const { message, kept } = reading;
    const thread = hasThreads(message) ? (threads.get(message.id) ?? []) : [];
    const judged = meritOf(reading, {
      rarityOf: (word) => rarityOf(word, before, all),
      isSpeaker: (term) => speakers.has(term),
      subjects,
      channelSize: all.messages,
      question: questions.get(reading),
      replies: thread.filter((reply) => !reply.message.signs?.isBot).length,
      changesValue: changesIn(kept).length > 0,
    });
    verdicts.set(reading, {
      ...judged,
      worth: 0,
      flaw: isAnswer(reading) ? "answer" : message.signs?.isEcho ? "echo" : judged.flaw,
      kept,
      asContext: contextOf(reading, thread.length > 0),
      question: questions.get(reading)?.message.id,
      followUps: [],
    });
    if (!isAnswer(reading)) learn(before, wordsOf(reading));
  }
  markRepeats(channel, verdicts, questions);
  markRuns(channel, verdicts);
  return all;
}

/** A message's company takes room too. */
function worthOf(message: Message, verdict: Verdict, byId: Map<string | undefined, Verdict>): number {
  const { parent, time = 0 } = message;
  const context = [verdict.question, hasThreads(message) ? parent?.id : undefined].map((id) => byId.get(id)?.asContext);
  const company = [...new Set(context), ...verdict.followUps.map((id) => byId.get(id)?.kept)].join("").length;
  return forSizeAndAge(verdict.merit, verdict.kept.length + TUNING.company * company, time);
}

/** The judgement of some messages, and of the `older` ones, which may find follow-ups among them or in other channels. */
export function judge(messages: Message[], older: Judgement | undefined, tools: Judge): Judgement {
  const fresh = new Set(messages.map((message) => tools.reader.read(message)));
  const verdicts: Verdicts = new Map(
    (older?.messages ?? []).map((message) => [
      tools.reader.read(message),
      { ...message.verdict, followUps: [...message.verdict.followUps] },
    ]),
  );
  const verdictOf = (reading: Reading): Verdict => verdicts.get(reading) as Verdict;
  const all = [...verdicts.keys(), ...fresh].sort(oldestFirst);
  const vocabularies = new Map(older?.vocabularies);
  const links: Link[][] = [];
  for (const [name, channel] of channelsOf(all)) {
    const questions = questionsIn(channel);
    const own = channel.filter((reading) => fresh.has(reading));
    vocabularies.set(name, judgeChannel(own, vocabularies.get(name), questions, tools, verdicts));
    links.push(followUpsIn(channel, questions));
  }
  links.push(lastWordsIn(all, (reading) => verdictOf(reading).subject));
  for (const [from, to] of links.flat()) {
    const { followUps } = verdictOf(from);
    // The older messages of a channel were linked while all their neighbours were there.
    const isNew = (fresh.has(to) || from.message.group !== to.message.group) && !followUps.includes(to.message.id);
    if (isNew && verdictOf(to).flaw !== "alike") followUps.push(to.message.id);
  }
  const byId = new Map(all.map((reading) => [reading.message.id, verdictOf(reading)]));
  for (const reading of fresh) verdictOf(reading).worth = worthOf(reading.message, verdictOf(reading), byId);
  return { vocabularies, messages: all.map((reading) => ({ ...reading.message, verdict: verdictOf(reading) })) };
}
