import { range } from "./items.ts";
import { say } from "./slack.ts";
import { prose, rareWord, section } from "./team.ts";

export const earlierIn = ({ text }) => section(text, "Earlier");
export const shareOf = ({ stats }, title) =>
  (stats.sections.find((one) => one.title === title)?.tokens ?? 0) / stats.budgetTokens;

export const BOT = { user: undefined, bot_id: "B1", username: "CI" };
export const BEN = { user: "U2" };

/** Talk in the same few words, a message an hour, back from so many hours ago. */
export const chatter = (length, hoursAgo = 240, apart = 1) =>
  range(length, (n) => say(hoursAgo + n * apart, `${prose(n, 20)}.`));

/** Messages that each say something new. Those of another `seed` share no rare word with them. */
export const news = (length, hoursAgo = 240, apart = 1, seed = 0) =>
  range(length, (n) => {
    const [a, b, c] = range(3, (place) => rareWord(3 * (seed * 10_000 + n) + place));
    return say(hoursAgo + n * apart, `The ${a} contract goes to ${b} in ${c}, as it did the year before.`);
  });

/** Whether a text has each of the messages. */
export const held = (text, messages) => messages.map((message) => text.includes(message.text));
export const countHeld = (text, messages) => held(text, messages).filter(Boolean).length;
