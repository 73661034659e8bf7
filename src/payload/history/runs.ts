/** Finds runs of messages that are nearly the same, such as a bot's feed. */

import { hasThreads } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { DAY } from "../../base/time/zone.ts";
import { type Reading, wordsOf } from "./reading.ts";
import { TUNING } from "./tuning.ts";

/** Both oldest first. The last example is the last member. */
export interface Run {
  members: Reading[];
  examples: Reading[];
}

/** A person's "yes" is a new answer each time. */
const FEWEST_WORDS = 4;

/** The posts of one kind, with the words of the first. */
interface Kind {
  words: Set<string>;
  members: Reading[];
}

/** A post that may be an agent's answer must be more alike than others, as answers share their phrases. */
function kindsOf(posts: Reading[], prompted: Set<Reading>): Reading[][] {
  const kinds: Kind[] = [];
  for (const post of posts) {
    const words = new Set(post.shape.split(" "));
    const least = prompted.has(post) ? TUNING.alikeAnswers : TUNING.alike;
    const isAlike = (kind: Kind): boolean =>
      2 * [...words].filter((word) => kind.words.has(word)).length >= least * (words.size + kind.words.size);
    const back = kinds.slice(-TUNING.comparedKinds).reverse().findIndex(isAlike);
    // The kind moves to the end, so that those in use stay within reach.
    const [kind = { words, members: [] }] = back < 0 ? [] : kinds.splice(-1 - back, 1);
    kind.members.push(post);
    kinds.push(kind);
  }
  return kinds.map(({ members }) => members);
}

/** One failed build among a hundred that passed has a word that the others lack. */
function examplesOf(members: Reading[]): Reading[] {
  const uses = groupBy(members.flatMap(wordsOf), ({ term }) => term);
  const oddness = (member: Reading): number =>
    wordsOf(member).reduce((sum, { term }) => sum + 1 / (uses.get(term)?.length ?? 1), 0) / (member.length + 1);
  const newest = members.slice(-TUNING.newestExamples);
  const odd = [...new Map(members.map((member) => [member.shape, member])).values()]
    .filter(({ shape }) => !newest.some((one) => one.shape === shape))
    .map((member) => ({ member, oddness: oddness(member) }))
    .sort((a, b) => b.oddness - a.oddness || b.member.time - a.member.time)
    .slice(0, TUNING.oddExamples);
  const chosen = new Set([...newest, ...odd.map(({ member }) => member)]);
  return members.filter((member) => chosen.has(member));
}

/** The bots' posts that follow a person's message, as an agent's answers do. */
function promptedIn(channel: Reading[]): Set<Reading> {
  const prompted = new Set<Reading>();
  let spoken = Number.NEGATIVE_INFINITY;
  for (const reading of channel) {
    if (!reading.message.signs?.isBot) spoken = reading.time;
    else if (reading.message.parent || reading.time - spoken <= TUNING.promptTime) prompted.add(reading);
  }
  return prompted;
}

function runsOfBot(posts: Reading[], prompted: Set<Reading>): Reading[][] {
  const runs = kindsOf(posts, prompted).filter(({ length }) => length >= TUNING.botRun);
  const inRuns = new Set(runs.flat());
  const rest = posts.filter((post) => !inRuns.has(post) && !prompted.has(post));
  const weeks = ((rest.at(-1)?.time ?? 0) - (rest[0]?.time ?? 0)) / (7 * DAY);
  return rest.length >= TUNING.feed * Math.max(1, weeks) ? [...runs, rest] : runs;
}

/** A person's messages are alike only when nothing but their numbers differs, as one other name makes another fact. */
function runsOfPerson(posts: Reading[]): Reading[][] {
  const long = posts.filter(({ length, message }) => length >= FEWEST_WORDS && !message.parent);
  return [...groupBy(long, ({ shape }) => shape).values()].filter(({ length }) => length >= TUNING.personRun);
}

/** `channel` is oldest first. A message that is pinned or answered is in no run. */
export function runsIn(channel: Reading[]): Run[] {
  const answered = new Set(channel.map(({ message }) => message.parent?.id));
  const plain = channel.filter(
    ({ message }) => hasThreads(message) && !message.signs?.isPinned && !answered.has(message.id),
  );
  const prompted = promptedIn(channel);
  return [...groupBy(plain, ({ message }) => message.author).values()]
    .flatMap((posts) => (posts[0]?.message.signs?.isBot ? runsOfBot(posts, prompted) : runsOfPerson(posts)))
    .map((members) => ({ members, examples: examplesOf(members) }));
}
