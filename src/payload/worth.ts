/** How much an old message or daily note is worth keeping, for its size. It rests on the text and its thread alone. */

import type { Message } from "../base/item.ts";
import { DAY } from "../base/time/zone.ts";
import { changesAmong, SEARCHED_CHARS } from "./values/changes.ts";
import { speechOf, valuesIn } from "./values/values.ts";

/** What each sign multiplies a text's worth by. docs/history.md has the method. */
const TUNING = {
  /** A text with no value counts for this many. */
  noValue: 0.3,
  name: 0.4,
  /** Values count by their number to this power, as a table of numbers is not many facts. */
  valuePower: 0.5,
  change: 4,
  decision: 3,
  firstPerson: 1.3,
  /** An answer comes with its question, so the question alone need not be kept. */
  answeredQuestion: 0.4,
  question: 0.8,
  bot: 0.25,
  pin: 20,
  /** Each times the logarithm of their number. */
  reactions: 0.7,
  replies: 0.3,
  /** Fewer words than this seldom make sense alone, unless they change a value. */
  fewestWords: 8,
  /** Worth is divided by size to this power. At 1 only one-liners would stay. */
  sizePower: 0.7,
  /** What a line's date and author take, and more, as a short message says little however small it is. */
  overheadChars: 100,
  halfLife: 180 * DAY,
};

const DECISION =
  /\b(?:always|never (?:use|send|do|share|book|call|promise)|prefer\w*|decided|decision|agreed|approved|confirmed|signed|deadline|policy|must|from now on|going forward|remember|do not|(?:please )?don['’]t (?:ever|use|send)|we(?:['’]ll| will)|announc\w+|released|deprecated|cancell?ed|allergic)\b/i;

export interface Signs {
  time: number;
  bot?: boolean;
  pinned?: boolean;
  reactions?: number;
  /** In its thread. */
  replies?: number;
  /** For a reply: the length of the parent that must come with it. */
  parentChars?: number;
}

function contentOf(text: string): { content: number; changes: boolean } {
  const speech = speechOf(text.slice(0, SEARCHED_CHARS));
  const values = valuesIn(speech);
  const changes = changesAmong(speech, values).length > 0;
  const names = values.filter(({ kind }) => kind === "name").length;
  const words = speech.match(/\p{L}{2,8}/gu)?.length ?? 0;
  // Logs and pasted data have numbers and few words.
  const prose = Math.min(1, words / (3 * values.length + 1));
  const content =
    (TUNING.noValue + values.length - names + TUNING.name * names) ** TUNING.valuePower *
    prose ** 2 *
    (changes ? TUNING.change : Math.min(1, words / TUNING.fewestWords) ** 2) *
    (DECISION.test(speech) ? TUNING.decision : 1) *
    (/\b(?:I|[Mm]y|[Ww]e|[Oo]ur)\b/.test(speech) ? TUNING.firstPerson : 1);
  return { content, changes };
}

/** A logarithm, so that age adds the same to all on any day, and stored worths stay comparable. */
function forSize(worth: number, chars: number, time: number): number {
  const size = (chars + TUNING.overheadChars) ** TUNING.sizePower;
  return Math.log2(Math.max(worth, 1e-6) / size) + time / TUNING.halfLife;
}

/** A message's worth, and whether it gives something a new value. */
export function judgeMessage(
  { text, said }: Pick<Message, "text" | "said">,
  signs: Signs,
): { worth: number; changes: boolean } {
  const { time, bot, pinned, reactions = 0, replies = 0, parentChars } = signs;
  const { content, changes } = contentOf(said);
  const isAnswered = replies > 0 && parentChars === undefined;
  const asks = /\?(?:\s|$)/.test(text) ? (isAnswered && !changes ? TUNING.answeredQuestion : TUNING.question) : 1;
  const attention = 1 + TUNING.reactions * Math.log1p(reactions) + TUNING.replies * Math.log1p(replies);
  const worth =
    (content + Number(pinned ?? false)) * asks * attention * (bot ? TUNING.bot : 1) * (pinned ? TUNING.pin : 1);
  return { worth: forSize(worth, text.length + (parentChars ?? 0) / 2, time), changes };
}

/** A note is worth what its lines would be as messages, on average and by their length. */
export function judgeNote(text: string, time: number): number {
  const lines = text
    .slice(0, 10 * SEARCHED_CHARS)
    .split("\n")
    .filter((line) => /\p{L}/u.test(line) && !line.startsWith("#"));
  const content = lines.reduce((sum, line) => sum + contentOf(line).content, 0);
  const count = Math.max(1, lines.length);
  return forSize(content / count, text.length / count, time);
}
