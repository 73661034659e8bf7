import { expect, test } from "vitest";
import { exportTeam } from "../support/export.ts";
import { earlierIn } from "../support/history.ts";
import { range } from "../support/items.ts";
import { reply, say } from "../support/slack.ts";
import { count, entry, jsonl, prose } from "../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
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

test("the lesson of a rejected draft lasts until a later entry takes its place", async () => {
  const rejected = (id, summary, more) =>
    entry(id, summary, { type: "draft_rejected", ts: "2026-01-05T09:00:00Z", ...more });
  const log = jsonl(
    rejected("a", "No dashes."),
    rejected("b", "Sign as Ada."),
    rejected("c", "Sign as Ben.", { supersedes: "b" }),
  );
  expect(earlierIn(await exportTeam([], { files: { [LOG]: log } }).compile()).match(/(?<=\]: ).*/g)).toEqual([
    "No dashes.",
    "Sign as Ben.",
  ]);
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

test("an old thread that is active again stands once, under Slack", async () => {
  const asked = say(900, "The hall costs $300.");
  const { text } = await exportTeam([asked, reply(asked, 100, "Booked.")]).compile();
  expect([count(text, "The hall costs"), earlierIn({ text })]).toEqual([1, ""]);
});

test("an old value is dropped when its update is too long to show", async () => {
  const later = say(400, `The retainer is now $4,500 a month.\n${prose(1, 2000)}`);
  const old = [say(900, "The retainer is $4,000 a month."), say(901, "Unrelated.")];
  const { text } = await exportTeam([...old, later], { agent: { budget: { tokens: 700 } } }).compile();
  expect([text.includes("Unrelated."), text.includes("$4,")]).toEqual([true, false]);
});
