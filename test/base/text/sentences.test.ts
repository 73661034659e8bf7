import { expect, test } from "vitest";
import { sentencesAround, unwrapped } from "../../../src/base/text/sentences.ts";

const filler = "word ".repeat(100);

test.each([
  ["Thanks. We will not let Dr. Weber pay by card. Lunch?", "pay by card", "We will not let Dr. Weber pay by card."],
  ["Nicht vor dem 1. April liefern wir montags.", "liefern wir montags", "Nicht vor dem 1. April liefern wir montags."],
  ["We ship to St. Ives only if paid. Lunch?", "We ship to", "We ship to St. Ives only if paid. Lunch?"],
  ["The van is red. Bo has the keys. Lunch?", "Bo has the keys", "Bo has the keys."],
  ["We will not\npay by card", "pay by card", "We will not / pay by card"],
  [
    "Never offer these again:\n• soap\n• free delivery\n• towels",
    "free delivery",
    "Never offer these again: … free delivery",
  ],
  ["Dropped for good\n1. soap\n2. free delivery", "free delivery", "Dropped for good … free delivery"],
  ["Not any more:\n\nfree delivery", "free delivery", "Not any more: … free delivery"],
  ["We never let Dune Ltd. order on credit.", "order on credit.", "We never let Dune Ltd. order on credit."],
  ["It is false that Dr. Weber has left.", "Weber has left.", "It is false that Dr. Weber has left."],
  ["Never more than approx. 40 boxes.", "40 boxes.", "Never more than approx. 40 boxes."],
  ["I doubt that... Spruce will renew.", "Spruce will renew.", "I doubt that... Spruce will renew."],
  ["~Meet Monday. Juniper pays cash. Bye.~", "Juniper pays cash.", "~Meet Monday. Juniper pays cash. Bye.~"],
  ['It said "Hello! We leave. Bye." but was fake.', "We leave.", 'It said "Hello! We leave. Bye." but was fake.'],
  ["Summary\n• Kept:\n  ◦ soap\n• Rejected:\n  ◦ towels\n  ◦ parking", "parking", "Summary … Rejected: … parking"],
  ["Credit only if:\n• paid up\n• local\n\nBye", "Credit only if:", "Credit only if: / • paid up / • local"],
  ["Hello\n\nno more soap\n\nBye", "soap", "no more soap"],
  ["价格是十元。我们周五不开会。谢谢。", "开会", "我们周五不开会。"],
  [`${filler}soap ${filler}`, "soap", expect.stringMatching(/^…(?:word ){59}soap(?: word){60}…$/)],
])("in %j, %j is quoted as %j", (text, words, quoted) => {
  expect(sentencesAround(text, [text.indexOf(words), text.indexOf(words) + words.length]).words).toEqual(quoted);
});

test.each([
  [
    "Delivery is on Tuesdays and\nFridays before noon.\nCall first.",
    "Delivery is on Tuesdays and Fridays before noon.\nCall first.",
  ],
  ["> It is paid\n> by wire within\n> thirty days.", "> It is paid by wire within thirty days."],
  ["- Acme pays by transfer within\n  30 days.\n- Next one.", "- Acme pays by transfer within 30 days.\n- Next one."],
  ["# A heading that is long\nsome text.", undefined],
  ["buy milk for the office\ncall bob", undefined],
  ["Acme\nPays by wire.", undefined],
  ["The owner is Owen Hart\nStatus: active.", undefined],
])("the wrapped text %j reads as %j", (text, joined) => {
  expect(unwrapped(text)).toBe(joined ?? text);
});
