import { expect, test } from "vitest";
import { say, slackTeam } from "../support/slack.ts";
import { entry, jsonl, manyNotes, prose, team } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const correction = (more = {}) => entry("c1", "Basic is 45 now.", { replaces: "Basic costs 40", ...more });
const marked = (text) =>
  text
    .split("\n")
    .filter((line) => line.includes("[SUPERSEDED by feedback c1: Basic is 45 now.]"))
    .map((line) => line.split(" [SUP")[0]);

test("every line that holds the old wording is marked, and no other", async () => {
  const prices = "BASIC   costs **40** a seat.\nSo basic\ncosts 40.\nBasic costs 400.\nBasic costs 40.50.";
  const ops = await slackTeam([say(40, "basic costs 40"), say(1, "Who said basic costs 40?")], {
    files: { "vault/Prices.md": prices, [LOG]: jsonl(correction()) },
  });
  const { text, stats } = await ops.compile();
  expect(marked(text)).toEqual(["BASIC   costs **40** a seat.", "So basic", "costs 40.", "20:00 Ada: basic costs 40"]);
  expect(stats.warnings).toEqual([
    { source: "corrections", path: "Prices.md", message: expect.stringContaining("c1") },
  ]);
  expect(ops.read("vault/Prices.md")).toBe(prices);
});

test("an old correction stays for as long as a source holds the wording, even one that did not fit", async () => {
  const files = {
    ...manyNotes(50),
    "vault/Prices.md": `---\npriority: -5\n---\n${prose(1, 900)} Basic costs 40.`,
    [LOG]: jsonl(correction({ ts: "2025-01-01" })),
  };
  const ops = team(files, { budget: { tokens: 4000 } });
  expect((await ops.compile()).text).toContain("[c1]: Basic is 45 now.");
  ops.write({ "vault/Prices.md": "Basic costs 45." });
  expect((await ops.compile()).text).not.toContain("[c1]");
});

test("a summary that stands in for a note is marked too", async () => {
  const ops = team({ "vault/A.md": "---\nsummary: Basic costs 40.\n---\nBody.", [LOG]: jsonl(correction()) });
  expect(marked((await ops.compile({ light: true })).text)).toEqual(["Basic costs 40."]);
});

test("--supersedes retires an entry, with its marks", async () => {
  const { text } = await team({
    "vault/A.md": "Basic costs 40.",
    [LOG]: jsonl(correction(), entry("c2", "It was 40 after all.", { supersedes: "c1" })),
  }).compile();
  expect(text).toContain("It was 40 after all.");
  expect(text).not.toContain("45");
});

test("spacing inside a figure, highlights and links do not hide the wording, and a mark holds no secret", async () => {
  const key = `ghp_${"a1B2".repeat(9)}`;
  const ops = team({
    "vault/A.md": "==Discount== is 15 % for [[partners]].",
    [LOG]: jsonl(entry("c1", `Use ${key}.`, { replaces: "Discount is 15% for partners" })),
  });
  expect((await ops.compile()).text).toContain("[[partners]]. [SUPERSEDED by feedback c1: Use [REDACTED:github].]");
});
