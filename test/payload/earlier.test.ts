import fs from "node:fs";
import { expect, test } from "vitest";
import { exportTeam } from "../support/export.ts";
import { range } from "../support/items.ts";
import { reply, say } from "../support/slack.ts";
import { count, DAY, entry, HOUR, jsonl, manyNotes, NOW, prose, section } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const chatter = (length, fromDaysAgo = 10) => range(length, (n) => say(fromDaysAgo * 24 + n, `${prose(n, 20)}.`));
const earlierIn = ({ text }) => section(text, "Earlier");
const tokensIn = ({ stats }) => stats.sections.find(({ title }) => title === "Earlier")?.tokens;
const preference = entry("p1", "Keep proposals to two pages.", { ts: "2026-01-05T09:00:00Z" });
const everySource = { [LOG]: jsonl(preference), "ops/memory/2026-02-02.md": "We decided on the rail carrier." };

test("Earlier holds standing preferences, then messages with their parents, then daily notes, each dated", async () => {
  const asked = say(30 * 24, "Which carrier for Spain?");
  const ops = exportTeam([asked, reply(asked, 29 * 24, "Rail, at 40 euros a pallet.")], { files: everySource });
  const { text } = await ops.compile();
  expect(earlierIn({ text }).split("\n\n").slice(2)).toEqual([
    "### Feedback",
    "2026-01-05 ops: preference_correction [p1]: Keep proposals to two pages.",
    "### #ops (external)",
    "2026-02-10 Ada: Which carrier for Spain?\n  ↳ 2026-02-11 Ben: Rail, at 40 euros a pallet.",
    "### memory/2026-02-02.md",
    "We decided on the rail carrier.",
    "",
  ]);
  expect(text).toContain(
    "Nothing recent in daily notes (newest: 2026-02-02), feedback (newest: 2026-01-05), Slack #ops (newest: 2026-02-11).",
  );
});

test("only the corrections that still stand are kept, and none that working context has", async () => {
  const old = (id, summary, day, more) => entry(id, summary, { ts: `2025-01-${day}T09:00:00Z`, ...more });
  const log = [
    old("a", "Tea costs 4 pounds.", 10, { replaces: "Tea costs 3 pounds" }),
    old("b", "Tea costs 5 pounds.", 11, { replaces: "Tea costs 4 pounds" }),
    old("c", "Write in French.", 12),
    old("d", "Write in German.", 13, { supersedes: "c" }),
    old("e", "Bo signs orders.", 14),
    old("f", "All done.", 15, { type: "session_close" }),
  ];
  const files = { [LOG]: jsonl(...log), "ops/memory/working-context.md": "- 2025-01-14: Bo signs orders. [e]\n" };
  expect(earlierIn(await exportTeam([], { files }).compile()).match(/(?<=\]: ).*/g)).toEqual([
    "Tea costs 5 pounds.",
    "Write in German.",
  ]);
});

test.each([
  [{}, [true, true, true]],
  [{ slack: { days: 7 }, feedback: { days: 14 }, dailyNotes: { days: 3 } }, [true, true, true]],
  [{ history: { days: 35 } }, [false, true, false]],
  [{ history: { days: 0 } }, [false, false, false]],
  [{ history: { share: 0 } }, [false, false, false]],
])("with %j, old feedback, messages and daily notes are kept: %j", async (agent, kept) => {
  const { text } = await exportTeam([say(30 * 24, "Stock count is on Monday.")], {
    files: everySource,
    agent,
  }).compile();
  expect(["two pages", "Stock count", "rail carrier"].map((part) => text.includes(part))).toEqual(kept);
});

test("Earlier takes its share when there is room, and a tenth beside a large vault and a busy week", async () => {
  const files = { [LOG]: jsonl(preference) };
  const agent = { budget: { tokens: 10_000 } };
  const roomy = await exportTeam(chatter(400), { files, agent }).compile();
  const week = range(500, (n) => say(n / 4, prose(n, 20)));
  const crowded = await exportTeam([...chatter(400), ...week], {
    files: { ...files, ...manyNotes(100) },
    agent,
  }).compile();
  expect([roomy, crowded].map((compiled) => Math.ceil(tokensIn(compiled) / 250) * 250)).toEqual([2500, 1000]);
  expect(crowded.stats.tokens / 10_000).toBeGreaterThan(0.95);
  expect(earlierIn(crowded)).toContain("two pages");
});

test("decisions, changes, pins and what people reacted to outlast chatter and bots", async () => {
  const wanted = [
    say(5000, "We decided that all refunds over the limit go through the owner."),
    say(5001, "The cleaning fee is now $45."),
    say(5002, "See the handbook.", { pinned_to: ["C100"] }),
    say(5003, "The spare key hangs behind the boiler in the cellar.", { reactions: [{ name: "+1", count: 30 }] }),
  ];
  const alerts = range(50, (n) =>
    say(300.5 + n, `Build ${n} took 40 seconds on the runner and passed all of its checks.`, {
      user: undefined,
      bot_id: "B1",
      username: "CI",
    }),
  );
  const earlier = earlierIn(
    await exportTeam([...wanted, ...alerts, ...chatter(300)], { agent: { budget: { tokens: 4000 } } }).compile(),
  );
  expect([...wanted, alerts[0]].map(({ text }) => earlier.includes(text))).toEqual([true, true, true, true, false]);
});

test.each([4000, 6000, 9000])("in %i tokens, an old value comes only with its update", async (tokens) => {
  const name = (n) => `${"bcdfg"[n % 5]}a${"klmnprstvz"[Math.floor(n / 5)]}oo`;
  const pinned = { pinned_to: ["C100"] };
  const messages = range(30, (n) => {
    const old = say(900 + n, `The ${name(n)} licence costs $${100 + n};`, pinned);
    const padding = prose(n, 30);
    const update =
      n % 2
        ? say(n % 3 ? 400 + n : 100 + n, `The ${name(n)} licence is now $${200 + n};\n${padding}`)
        : reply(old, 400 + n, `Make that $${200 + n};\n${padding}`);
    return [old, update];
  });
  const busy = range(400, (n) => say(n / 10 + 0.01, prose(n, 20)));
  const { text } = await exportTeam([...messages.flat(), ...busy], { agent: { budget: { tokens } } }).compile();
  const kept = range(30, (n) => n).filter((n) => text.includes(`$${100 + n};`));
  expect(kept.length).toBeGreaterThan(2);
  expect(kept.filter((n) => !text.includes(`$${200 + n};`))).toEqual([]);
});

test("Earlier stays the same all day, whatever arrives, and is the same without its cache", async () => {
  const today = range(300, (n) => say(11.9 - n / 13, `The fee is now $${n}. ${prose(n, 20)}`));
  const ops = exportTeam([...chatter(500, 6), ...today], { agent: { budget: { tokens: 8000 } } });
  const seen = new Set();
  for (const hours of [-11.99, -6, 0, 11]) seen.add(earlierIn(await ops.compile({ now: NOW + hours * HOUR })));
  expect(seen.size).toBe(1);
  const later = earlierIn(await ops.compile({ now: NOW + 9 * DAY }));
  expect(later).toContain("The fee is now");
  fs.rmSync(ops.at(".boot-payload/cache"), { recursive: true });
  expect(earlierIn(await ops.compile({ now: NOW + 9 * DAY }))).toBe(later);
});

test("an old thread that is active again stands once, under Slack", async () => {
  const asked = say(900, "The hall costs $300.");
  const { text } = await exportTeam([asked, reply(asked, 100, "Booked.")]).compile();
  expect([count(text, "The hall costs"), earlierIn({ text })]).toEqual([1, ""]);
});

test("an old value is dropped when its update is too long to show", async () => {
  const later = say(400, `The retainer is now $4,500 a month.\n${prose(1, 2000)}`);
  const old = [say(900, "The retainer is $4,000 a month."), say(901, "Unrelated.")];
  const { text } = await exportTeam([...old, later]).compile();
  expect([text.includes("Unrelated."), text.includes("$4,")]).toEqual([true, false]);
});
