import fc from "fast-check";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { build, itemIn, message, note, range } from "../support/items.ts";
import { count, DAY, HOUR, manyNotes, NOW, prose, section, team } from "../support/team.ts";

const batch = fc.record({
  section: fc.constantFrom(
    "Reference",
    "Reference",
    "Long-term memory",
    "Daily notes",
    "Feedback",
    "Working context",
    "Conversations",
    "Slack",
    "Slack",
    "Inbox",
  ),
  length: fc.constantFrom(1, 1, 3, 30, 200),
  words: fc.constantFrom(1, 15, 150, 900, 12_000),
  pinned: fc.constantFrom(false, false, false, true),
  threaded: fc.boolean(),
  waits: fc.boolean(),
  spread: fc.constantFrom(1, 4, 60),
  tail: fc.constantFrom("", " 日本語のテキスト 🎉", "\n```\nopen", "\n/ slash."),
});
const anyItems = fc.array(batch, { maxLength: 6 }).map((batches) =>
  batches.flatMap(({ section, length, words, pinned, threaded, waits, spread, tail }, b) =>
    range(words > 1000 ? Math.min(length, 3) : length, (n) =>
      itemIn({
        id: `${b}:${n}`,
        section,
        pinned,
        waits: waits && section === "Slack",
        trust: "own",
        title: `Item ${b}-${n}`,
        group: `G${threaded ? b : n % spread}`,
        time: NOW - (length - n) * HOUR,
        text: `${b}-${n} ${prose(n, words)}${tail}`,
        parent: threaded && section === "Slack" && n > 0 ? { id: `${b}:0`, time: NOW - length * HOUR } : undefined,
      }),
    ),
  ),
);
const anyBudget = fc.record({
  tokens: fc.integer({ min: 4000, max: 40_000 }),
  chars: fc.constantFrom(1e9, 1e9, 30_000),
  bytes: fc.constantFrom(1e9, 1e9, 25_000),
});

test("any items: never over, well used, deterministic, and each one present or listed", () => {
  const property = fc.property(anyItems, anyBudget, (items, budget) => {
    const { text, size, omissions, sections } = build(items, budget);
    expect(size).toEqual({ tokens: countTokens(text), chars: text.length, bytes: Buffer.byteLength(text) });
    const used = Math.max(size.tokens / budget.tokens, size.chars / budget.chars, size.bytes / budget.bytes);
    expect(used).toBeLessThanOrEqual(1);
    if (omissions.length > 0) expect(used).toBeGreaterThanOrEqual(0.95);
    const shown = sections.flatMap((part) => part.shown);
    const whole = shown.filter(({ form }) => form === "whole").map(({ item }) => item.id);
    expect([...whole, ...omissions.map(({ id }) => id)].sort()).toEqual(items.map(({ id }) => id).sort());
    for (const { item } of shown)
      if (item.parent) expect(shown.some((other) => other.item.id === item.parent.id)).toBe(true);
    expect(build(items.toReversed(), budget).text).toBe(text);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 80) });
}, 600_000);

test("notes decline from whole, to brief, to a name, to a count, by priority and then recency", () => {
  const notes = range(900, (n) =>
    note(n, 200, { time: NOW - n * DAY, priority: n === 899 ? 1 : 0, brief: `Summary ${n}. ${prose(n, 30)}` }),
  );
  const { text, omissions } = build(notes, { tokens: 12_000 });
  const kept = (n) => omissions.find(({ id }) => id === `docs:${n}`)?.kept ?? "whole";
  expect([kept(899), ...new Set(range(899, kept))].sort()).toEqual(["brief", "line", "none", "whole", "whole"]);
  expect([899, 0, 1, 100, 898].map(kept)).toEqual(["whole", "whole", "whole", "line", "none"]);
  expect(text).toMatch(/\(brief\)\n\nSummary \d+\.[\s\S]*• F\d+\/ \(\d+\): Note \d+; .*; \+\d+\n/);
  expect(section(text, "Status")).toMatch(/Reference: \d+ left out \(budget\)/);
});

test("no busy channel, long thread or huge item starves the rest", () => {
  const parent = message(9000, 30, 5, { group: "#thread" });
  const { text } = build(
    [
      ...range(300, (n) => note(n, 200)),
      ...range(900, (n) => message(n, n / 30)),
      message(5000, 100, 5, { group: "#quiet" }),
      message(5001, 0, 30_000, { group: "#huge" }),
      parent,
      ...range(300, (n) =>
        message(6000 + n, n / 20, 20, { group: "#thread", parent: { id: parent.id, time: parent.time } }),
      ),
      itemIn({
        id: "w1",
        section: "Working context",
        trust: "own",
        text: `First line. ${prose(1, 50_000)} Last line.`,
      }),
      itemIn({ id: "w2", section: "Working context", trust: "own", text: "Small context." }),
      itemIn({ id: "i", section: "Inbox", trust: "external", time: NOW - 9 * DAY, text: "Old mail." }),
      itemIn({ id: "f", section: "Feedback", trust: "own", time: NOW - 9 * DAY, pinned: true, text: "A correction." }),
    ],
    { tokens: 12_000 },
  );
  for (const part of [
    "Message 0.",
    "Message 5000.",
    "Message 5001.",
    "Message 9000.",
    "Message 6000.",
    "First line.",
    "Last line.",
    "Small context.",
    "Old mail.",
    "A correction.",
    "End ",
  ]) {
    expect(text).toContain(part);
  }
  expect(text).not.toMatch(/Message (899|6299)\./);
  expect(text).toMatch(/• \d+ more messages here not shown/);
});

test("a reply is left out when there is no room for the message that it answers", () => {
  const threads = range(90, (n) => {
    const parent = message(n, 30 + n, 40, { group: `#c${n}` });
    return [parent, message(100 + n, 1, 1, { group: parent.group, parent: { id: parent.id, time: parent.time } })];
  });
  const { text } = build(threads.flat(), { tokens: 4000 });
  const shown = (first) => range(90, (n) => n).filter((n) => text.includes(`Message ${first + n}.`));
  expect(shown(100).length).toBeGreaterThan(0);
  expect(shown(100).length).toBeLessThan(90);
  expect(shown(0)).toEqual(expect.arrayContaining(shown(100)));
});

test("pins that fit go in whole, and pins that do not are announced", () => {
  const others = [...range(100, (n) => note(n, 200)), ...range(500, (n) => message(n, n / 30))];
  expect(build([...others, note(500, 7500, { pinned: true })], { tokens: 10_000 }).text).toContain("End 500.");
  expect(section(build([...others, note(500, 20_000, { pinned: true })], { tokens: 10_000 }).text, "Status")).toContain(
    "PINNED NOTES DO NOT FIT",
  );
});

test.each([8000, 30_000])(
  "with Slack busy, the stable tier of %i tokens is the same in nine of ten compiles",
  (tokens) => {
    const notes = range(400, (n) => note(n, 200));
    const tiers = range(49, (tick) => {
      const messages = range(tick * 6, (n) => message(n, 12 - n / 12, 5 + (n % 30), { group: `#c${n % 3}` })).slice(
        -150,
      );
      const { text, stableBytes } = build([...notes, ...messages], { tokens }, NOW - 12 * HOUR + (tick * HOUR) / 2.1);
      return Buffer.from(text).subarray(0, stableBytes).toString();
    });
    expect(tiers.filter((tier, tick) => tick > 0 && tier !== tiers[tick - 1]).length).toBeLessThanOrEqual(4);
  },
);

test("a note that did not fit comes into play when activity names it, but not for an everyday word", () => {
  const old = ["Linked", "Zanzibrook", "Harbor lease", "Meeting", "Next steps", "Unnamed thing"].map((name, n) =>
    note(900 + n, 250, { priority: -1, names: [name] }),
  );
  const activity = itemIn({
    id: "w",
    section: "Working context",
    trust: "own",
    text: "See [[linked|this]]. Meeting on the harbor lease; next steps for zanzibrook after the meeting.",
  });
  const { text } = build([...range(300, (n) => note(n, 200)), ...old, activity], { tokens: 12_000 });
  expect(
    section(text, "Notes in play")
      .match(/End 9\d\d/g)
      .sort(),
  ).toEqual(["End 900", "End 901", "End 902"]);
});

test("identical notes appear once, under both names", () => {
  const { text, omissions } = build([note(1, 9, { text: "Paid in full." }), note(2, 9, { text: "Paid in full." })], {
    tokens: 4000,
  });
  expect([count(text, "Paid in full."), count(text, "Note 2.md")]).toEqual([1, 1]);
  expect(omissions).toMatchObject([{ id: "docs:2", reason: "duplicate" }]);
});

test("tokenScale counts against the budget, and a budget below the frame is a config error", async () => {
  const { text, stats } = await team(manyNotes(60), { budget: { tokens: 6000 }, tokenScale: 1.55 }).compile();
  expect(stats.tokens).toBe(Math.ceil(countTokens(text) * 1.55));
  expect(stats.tokens).toBeLessThanOrEqual(6000);
  expect(await team(manyNotes(3), { budget: { tokens: 50 } }).cli(["compile"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("budget is too small"),
  });
});

test("--light gives summaries and no bodies", async () => {
  const { text } = await team({ "vault/A.md": "---\nsummary: In short.\n---\nAt length.", ...manyNotes(3) }).compile({
    light: true,
  });
  expect(text).toContain("In short.");
  expect(text).not.toMatch(/At length|End \d/);
});

test("explain says where a path or a phrase went, and which setting would change that", async () => {
  const files = {
    ...manyNotes(80),
    "vault/Low.md": `---\npriority: low\n---\n${prose(1, 300)} The spare key is blue.`,
    "ops/memory/2026-01-01.md": "Long ago.",
  };
  const ops = team(files, { budget: { tokens: 4000 }, history: { share: 0 } });
  const explain = async (...text) => (await ops.cli(["explain", "--agent", "ops", ...text])).stdout;
  expect(await explain("spare key")).toMatch(
    /not in the payload[\s\S]*docs:Low.md: only named[\s\S]*budget.tokens.*pin/,
  );
  expect(await explain("long ago")).toContain("dailyNotes.days");
  expect(await explain()).toMatch(/largest items[\s\S]*whole +Reference +docs:Folder/);
});

test("under --light, equal bodies keep their own summaries, and equal summaries both names", async () => {
  const file = (summary) => `---\nsummary: ${summary}\n---\nSee the ledger.`;
  const { text } = await team({
    "vault/A.md": file("Paid."),
    "vault/B.md": file("Overdue."),
    "vault/C.md": file("Paid."),
  }).compile({ light: true });
  expect(text).toMatch(
    /A\.md \(brief\)\n\nPaid\.\n\n\(The same text is also in: C\.md\.\)\n\n### B\.md \(brief\)\n\nOverdue\./,
  );
});
