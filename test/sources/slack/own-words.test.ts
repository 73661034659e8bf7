import { expect, test } from "vitest";
import { messageText } from "../../../src/sources/slack/format/message.ts";
import { ownWordsOf } from "../../../src/sources/slack/format/own-words.ts";

const format = { names: { user: () => "Ada", isBot: () => false }, zone: "UTC", redact: (text) => text };
const reactions = [
  { name: "tada", count: 1, users: ["U1"] },
  { name: "100", count: 9 },
];
const preview = { from_url: "https://example.com/a", title: "Now $5", service_name: "Shop" };

test.each([
  [{ edited: {} }, "It is $4."],
  [{ edited: {}, reactions }, "It is $4."],
  [{ reactions, attachments: [preview, { ...preview, title: "Now $6" }] }, "It is $4."],
  [{ reactions, attachments: [{ is_share: true, author_name: "Ben", text: "It was $3." }] }, "It is $4.\n> It was $3."],
  [{ text: "", attachments: [preview], reactions }, ""],
])("the own words of a message with %j are %j", (more, words) => {
  const text = messageText({ ts: "1", text: "It is $4.", ...more }, format);
  expect([text === words, ownWordsOf(text)]).toEqual([false, words]);
});
