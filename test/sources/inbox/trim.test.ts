import fc from "fast-check";
import { expect, test } from "vitest";
import { trimMail } from "../../../src/sources/inbox/mail/trim.ts";

const trim = (text, subject = "Re: Order") =>
  trimMail(text, { subject, sender: { name: "Bo Lind" }, readers: [], recipients: [] }).text;

const WROTE = "On Tue, 10 Mar 2026 at 09:00, Ada <ada@example.com> wrote:";
const HEADERS = "From: Ada <ada@example.com>\nSent: 10 March 2026 09:00\nTo: Bo\nSubject: Order";
const BOUNDARIES = [
  `${WROTE}\n> Cancel it?`,
  `${WROTE}\n\nCancel it?`,
  "On Tue, 10 Mar 2026, Ada <\nada@example.com> wrote:\n\n> Cancel it?",
  `> ${WROTE}\n>\n> Cancel it?`,
  "Ada <ada@example.com> wrote:\n> Cancel it?",
  "Ada <ada@example.com> schrieb am Di., 10.\nMärz 2026 um 09:00 Uhr:\n> Cancel it?",
  "10.03.2026, 09:00, Ada <ada@example.com>:\nCancel it?",
  "2026年3月10日 09:00，Ada <ada@example.com> 写道：\n> Cancel it?",
  `________________\n${HEADERS}\n\nCancel it?`,
  "*Från:* Ada <ada@example.com>\n*Skickat:* tisdag\n\nCancel it?",
  "-----Messaggio originale-----\nCancel it?",
];

test.each(BOUNDARIES)("history is cut from a reply, which says so: %j", (history) => {
  expect(trim(`Yes.\n\n${history}`)).toMatch(/^Yes\.\n\[Left out: \d lines? of earlier mail\]$/);
});

test.each(["Fwd: Order", "I: Order", "VS: Order", "[EXT] 转发：Order"])(
  "under the subject %j all is kept, as quoted",
  (subject) => {
    for (const history of BOUNDARIES)
      expect(trim(`See.\n\n${history}`, subject)).toMatch(/^See\.\n\n\[.*:\]\n[\s\S]*^> Cancel it\?$/m);
  },
);

test.each([
  `---------- Viderasendt noe ---------\n${HEADERS}\n\nThe facts.`,
  `> Anfang der weitergeleiteten Nachricht:\n>\n${HEADERS.replace(/^/gm, "> ")}\n>\n> The facts.`,
  `Forwarded message:\n\n${HEADERS.replace(/^/gm, "> ")}\n>\n> The facts.`,
  "  ----- Message transmis ----- De : Ada <ada@example.com>À : Bo\nThe facts.",
])("a forward is known by its form, even in a reply: %j", (forward) => {
  expect(trim(`Odd.\n\n${forward}`)).toMatch(/^Odd\.\n\n\[Forwarded mail:\]\n[\s\S]*\n> The facts\.$/);
});

test("a forward keeps its text when its subject was changed", () => {
  expect(trim(`Yours.\n\n${HEADERS}\n\nThe facts.`, "For the auditor")).toMatch(/\n> The facts\.$/);
});

test.each([
  "The leg:\n\nFrom: Lisbon\nDate: 4 January\nTo: Oslo\n\nBook it.",
  "On 3 March 2026 the auditor wrote:\n> The books are fine.\nSo pay.",
  "Write to Cy <cy@example.com> and say this:\nNo more mugs.",
  "On 3 March 2026 at 10:00 Cy <cy@example.com> wrote that it is late:\n> Sorry.\nSo wait.",
  "For 2027:\n> 100 seats: 10%\nOK?",
  "Two things.\n--\nOne.\n--\nTwo.",
  "Yes.\n--\nBo\nGate code 4411",
  "Yes.\n--\nBo\nalso bring the keys",
  "Yes.\n--\nNew Address: Kiln Lane",
  "On call:\n--\nCy Dahl\nBo Lind",
  "Pay.\n--\nBo Lind\nAccount 532013000",
  `I suggest:\n> ${"Long wording. ".repeat(40)}End.\nFine?`,
  "Sent from my office in Oslo",
  `Try:\n\`\`\`\n${WROTE}\n> test\n\`\`\`\nIt fails.`,
])("the sender's own words stay as they are: %j", (text) => {
  expect(trim(text)).toBe(text);
});

test.each([
  ["Answers below.", "How many? Forty."],
  ["Answers next to your questions.", "How many? Forty."],
  ["Hi Ada,\n\nBo Lind | Kilns", "How many? Forty."],
  ["+Cy", "How many? Forty."],
  ["Meine Antworten in Rot.", "How many? Forty."],
  ["Thanks.", "How many? [BL] Forty."],
  ["Thanks.", "How many?\nBo: Forty."],
  ["Thanks.", "    How many?\n    And when?\nForty."],
  ["", "How many? Forty."],
])("after %j, answers inside the old mail are kept: %j", (own, old) => {
  expect(trim(`${own}\n\n${HEADERS}\n\n${old}`)).toMatch(/may have the sender's answers[\s\S]*^>.*Forty\.$/m);
});

test("answers between quotes keep the end of their questions", () => {
  const text = `${WROTE}\n> Hello Bo,\n>\n> ${"Many words. ".repeat(12)}\n>\n> First?\nYes.\n> Second?\nNo.\n-- \nBo Lind, Head of Things\n+47 555 01 000`;
  expect(trim(text)).toBe("> First?\nYes.\n> Second?\nNo.\n[Left out: a signature and 2 lines of earlier mail]");
});

test("an answer under a whole mail gets its question, and not its greeting", () => {
  const old = `> Shall we cancel? ${"It is late. ".repeat(12)}\n>\n> Thanks,\n> Ada`;
  expect(trim(`${WROTE}\n${old}\n\nYes.`)).toMatch(/^> Shall we cancel\?\n\nYes\./);
});

test.each(["__", "_".repeat(47)])("a list's footer under %s is no answer, and so keeps no question", (rule) => {
  const footer = `${rule}\norders mailing list`;
  expect(trim(`Yes.\n\n${WROTE}\n> Cancel it?\n\n${footer}`)).toBe(
    `Yes.\n\n${footer}\n[Left out: 1 line of earlier mail]`,
  );
});

test("a mail that the sender pasted may be followed by their own words", () => {
  expect(trim(`Bad news.\n\nThis is what I got:\n\n${HEADERS}\n\nRent is up.\n\nCan you pay?`)).toMatch(
    /own words:\][\s\S]*Can you pay\?$/,
  );
});

test("a parcel's lines are no mail's headers", () => {
  expect(trim("Gone.\n\nFrom: The depot\nSent: 9 March 2026, 14:30\nNote: sign for it")).toContain("sign for it");
});

test("lines that may be headers or the sender's own are kept, as quoted", () => {
  expect(trim("Use these:\nFrom: bills@example.com\nTo: all\n\nSend it today.")).toMatch(
    /sender's own words:\][\s\S]*> Send it today\.$/,
  );
});

test("words that stand directly before a boundary are never lost", () => {
  const words = fc.array(
    fc.constantFrom("Yes", "on", "Friday", "2026", "10:30", "From:", "wrote:", "--", "\n", "cy@example.com", "?"),
  );
  const property = fc.property(
    words,
    fc.constantFrom(...BOUNDARIES),
    fc.constantFrom("\n", "\n\n"),
    (some, history, gap) => {
      expect(trim(`Hello.\n${some.slice(0, 3).join(" ")} zebra${gap}${history}`)).toContain("zebra");
    },
  );
  fc.assert(property, { numRuns: 3000 });
  expect(trim(`Yes.\n-----\nPS: call me\n\n${HEADERS}\n\nCancel it?`)).toMatch(/^PS: call me$/m);
  expect(trim(`Fine.${WROTE}\n> Cancel it?`)).toContain("Fine.");
});
