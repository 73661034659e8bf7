import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { exportTeam } from "../../support/export.ts";
import { BEN, BOT, chatter, countHeld, earlierIn, held, news } from "../../support/history.ts";
import { range } from "../../support/items.ts";
import { reply, say } from "../../support/slack.ts";
import { count, DAY, HOUR, NOW, rareWord, section } from "../../support/team.ts";

const tight = { budget: { tokens: 2000 } };
const earlierOf = async (messages, options) => earlierIn(await exportTeam(messages, options).compile());

test("what a channel has not said before outlasts its chatter, with no number and in any language", async () => {
  const decisions = [
    "we're killing the Android app. not worth it",
    "Die Zusammenarbeit mit Hofstetter ist beendet",
    "京都の倉庫は閉鎖することになりました",
  ].map((text, n) => say(3000 + n, text));
  const jokes = range(19, (n) => say(300.5 + n, `that lunch was $${40 + n}, the garden invoice again`, BEN));
  const earlier = await earlierOf([...decisions, ...jokes, ...chatter(600)], { agent: tight });
  expect([held(earlier, decisions), earlier.includes("harbor")]).toEqual([[true, true, true], false]);
});

describe("among messages that are all new to their channel", () => {
  const crowd = news(300);
  const plain = (more) => say(2000, "The van is off the road for good, so take the train.", more);
  const isKept = async (messages, options) =>
    (await earlierOf([...crowd, ...messages], { agent: tight, ...options })).includes("The van is off");

  test("a plain one has no place", async () => expect(await isKept([plain()])).toBe(false));

  test.each([
    ["is pinned", [plain({ pinned_to: ["C100"] })], {}],
    ["drew reactions", [plain({ reactions: [{ name: "+1", count: 300 }] })], {}],
    ["drew replies", [plain(), ...range(999, (n) => reply(plain(), 1999 - n / 99, "thanks"))], {}],
    ["is about a note", [plain()], { files: { "vault/Van.md": "The van does the road trips." } }],
  ])("one that %s has", async (_, messages, options) => expect(await isKept(messages, options)).toBe(true));

  test.each([
    ["the owner's oldest", { ...news(1, 2000, 1, 1)[0], ...BEN }, true],
    ["a bot's newest", { ...news(1, 200, 1, 1)[0], ...BOT }, false],
  ])("%s, %j, has a place: %j", async (_, own, isIn) => {
    const earlier = await earlierOf([...crowd, own], { agent: tight, top: { slack: { owner: ["U2"] } } });
    expect(earlier.includes(own.text)).toBe(isIn);
  });

  test("those from after a note's last edit come before those that it may say already", async () => {
    const about = (n, hoursAgo) => say(hoursAgo, `The ${rareWord(n)} order goes by rail, as it did the year before.`);
    const names = range(120, rareWord);
    const notes = Object.fromEntries(names.map((name) => [`vault/${name}.md`, "x"]));
    // The notes of the older messages were edited before them, and those of the newer ones after.
    const messages = range(120, (n) => about(n, 300 + n * 5));
    const ops = exportTeam(messages, { files: notes, agent: { budget: { tokens: 2600 } } });
    for (const [n, name] of names.entries()) {
      const edited = (NOW - (n < 60 ? 200 + n : 2000 + n) * HOUR) / 1000;
      fs.utimesSync(ops.at(`vault/${name}.md`), edited, edited);
    }
    const earlier = earlierIn(await ops.compile());
    expect([countHeld(earlier, messages.slice(0, 60)) < 40, countHeld(earlier, messages.slice(60))]).toEqual([
      true,
      60,
    ]);
  });
});

describe("spare room", () => {
  const fact = say(900, "Stock count is on Monday.");

  test.each([
    "Good morning everyone!",
    "thanks Ben, really appreciate it",
    "Thanks for the quick fix",
    "haha :joy:",
    "great work",
    "Vielen Dank!",
    "ありがとうございます",
    "https://example.com/a/long/article",
    `\`\`\`${range(9, (n) => `worker ${n} lost its lease`).join("\n")}\`\`\``,
    range(9, (n) => `2026-01-02 10:00:0${n} WARN worker lost its lease`).join("\n"),
  ])("is not filled with %j", async (text) => {
    const earlier = await earlierOf([fact, say(700, text), say(600, "hi", BEN)]);
    expect(earlier.match(/^2026.*/gm)).toEqual([expect.stringContaining(fact.text)]);
  });

  test.each([
    "Team day cancelled",
    "please be brief",
    "hi all, Tarnwick went bankrupt",
    "ok, rent is 900",
    "価格は4980円です。",
  ])("does hold %j", async (text) => expect(await earlierOf([say(700, text)])).toContain(text));

  test("holds what two people each said of themselves", async () => {
    expect(
      count(await earlierOf([say(900, "I am out next week."), say(700, "I am out next week.", BEN)]), "I am out"),
    ).toBe(2);
  });

  test("holds a repeated message once, at its newest date", async () => {
    const earlier = await earlierOf(range(5, (n) => say((30 + n) * 24, "Timesheets are due tonight.")));
    expect(earlier.match(/^2026.*/gm)).toEqual(["2026-02-10 Ada: Timesheets are due tonight."]);
  });
});

describe("a run", () => {
  const builds = (hoursAgo) =>
    range(100, (n) => say(hoursAgo + n, `Build ${900 - n} ${n === 60 ? "failed" : "passed"} on main in ${n}s`, BOT));

  test.each([
    ["Slack", 1],
    ["Earlier", 400],
  ])("in %s is its newest, its odd ones and a count", async (title, hoursAgo) => {
    const text = section((await exportTeam(builds(hoursAgo)).compile()).text, title);
    expect(text.match(/Build \d+ \w+/g)).toEqual(["Build 840 failed", "Build 899 passed", "Build 900 passed"]);
    expect(text).toMatch(/CI \(and 97 more like this since 2026-\d\d-\d\d\): Build 900/);
  });

  test("leaves out no post that someone answered or pinned, and Status counts the others", async () => {
    const posts = builds(1);
    posts[30].pinned_to = ["C100"];
    const { text } = await exportTeam([...posts, reply(posts[20], 2.5, "Why so slow?")]).compile();
    expect(held(text, [posts[30], posts[20]])).toEqual([true, true]);
    expect(text).toContain("Slack: 95 left out (alike)");
  });

  test("can be a bot's feed whose posts differ, but never its answers to people", async () => {
    const posts = range(60, (n) => say(1 + n, range(4, (place) => rareWord(4 * n + place)).join(" "), BOT));
    const prompts = range(60, (n) => say(1.05 + n, `What about ${rareWord(999 + n)}?`));
    const shown = async (messages) => countHeld((await exportTeam(messages).compile()).text, posts);
    expect([await shown(posts), await shown([...posts, ...prompts])]).toEqual([5, 60]);
  });

  test("is not made of an agent's answers that start alike", async () => {
    const asks = range(20, (n) => say(2 + n, `Please look at ${rareWord(n)}.`));
    const answers = asks.map((asked, n) => reply(asked, 1.9 + n, `I have updated the ${rareWord(n)} proposal.`, BOT));
    expect(countHeld((await exportTeam([...asks, ...answers]).compile()).text, answers)).toBe(20);
  });

  test("is not made of different sentences with a digit in a script without spaces", async () => {
    const facts = [..."東西南北春夏秋冬山川海空森林火水木金土石花鳥"].map((char, n) =>
      say(1 + n, `${char}の倉庫は${n}日に閉鎖します`),
    );
    expect(countHeld((await exportTeam(facts).compile()).text, facts)).toBe(facts.length);
  });

  test("of a person differs only in its numbers, so facts in one form all stay", async () => {
    const facts = news(60, 1);
    const steps = range(60, (n) => say(1.5 + n, `I walked ${8000 + n} steps today`));
    const approvals = range(30, (n) => say(1.7 + n, "yes", BEN));
    const { text } = await exportTeam([...facts, ...steps, ...approvals]).compile({ now: NOW + DAY });
    expect([countHeld(text, facts), countHeld(text, steps), count(text, "Ben: yes")]).toEqual([60, 2, 30]);
  });
});
