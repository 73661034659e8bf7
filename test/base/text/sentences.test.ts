import { expect, test } from "vitest";
import { sentencesAround } from "../../../src/base/text/sentences.ts";

const filler = "word ".repeat(100);

test.each([
  ["Thanks. We will not let Dr. Weber pay by card. Lunch?", "pay by card", "We will not let Dr. Weber pay by card."],
  ["Nicht vor dem 1. April liefern wir montags.", "liefern wir montags", "Nicht vor dem 1. April liefern wir montags."],
  ["We ship to St. Ives only if paid. Lunch?", "We ship to", "We ship to St. Ives only if paid. Lunch?"],
  ["The van is red. Bo has the keys. Lunch?", "Bo has the keys", "Bo has the keys."],
  ["We will not\npay by card", "pay by card", "We will not pay by card"],
  [
    "Never offer these again:\n• soap\n• free delivery\n• towels",
    "free delivery",
    "Never offer these again: … free delivery",
  ],
  ["Dropped for good\n1. soap\n2. free delivery", "free delivery", "Dropped for good … free delivery"],
  ["Not any more:\n\nfree delivery", "free delivery", "Not any more: … free delivery"],
  ["Hello\n\nno more soap\n\nBye", "soap", "no more soap"],
  ["价格是十元。我们周五不开会。谢谢。", "开会", "我们周五不开会。"],
  [`${filler}soap ${filler}`, "soap", expect.stringMatching(/^…(?:word ){59}soap(?: word){60}…$/)],
])("in %j, %j is quoted as %j", (text, words, quoted) => {
  expect(sentencesAround(text, [text.indexOf(words), text.indexOf(words) + words.length])).toEqual(quoted);
});
