import { expect, test } from "vitest";
import { compile, exitCodeOf } from "../../src/compile/compile.ts";
import { resolveConfig } from "../../src/config/load.ts";
import { SECTIONS } from "../../src/item.ts";
import { startRun } from "../../src/run.ts";
import { contextOf, sourcesOf } from "../../src/sources/index.ts";
import { say, slackTeam } from "../support/slack.ts";
import { entry, HOUR, jsonl, NOW, NOW_ISO, section, team } from "../support/team.ts";

const ticket = { id: "t1", section: "Working context", title: "Tickets", text: "Three are open.", time: NOW_ISO };
const tickets = (collect) => ({ name: "tickets", collect });
const configWith = (ops, source, top = {}, agent = {}) =>
  resolveConfig(
    { timezone: "UTC", ...top, agents: { ops: { workspace: "ops", sources: [source], ...agent } } },
    ops.at("agents.config.json"),
  );

test.each(["docs", "memory", "daily", "feedback", "inbox", "slack", "tickets"])(
  "the %s source keeps the contract",
  async (name) => {
    const ops = await slackTeam([say(1, "Now."), say(-1, "Later.")], {
      files: {
        "vault/A.md": "A.",
        "ops/memory/MEMORY.md": "B.",
        "ops/memory/2026-03-12.md": "C.",
        "ops/memory/2026-03-13.md": "Later.",
        "ops/memory/feedback-log.jsonl": jsonl(entry("a", "D."), entry("b", "Later.", { ts: "2026-03-13" })),
        "inbox/a.jsonl": jsonl(
          { id: "a", ts: NOW_ISO, channel: "email", text: "E." },
          { id: "b", ts: "2026-03-13", channel: "email", text: "Later." },
        ),
      },
    });
    const source = tickets(() => ({ items: [ticket, { ...ticket, id: "t2", time: NOW + HOUR }] }));
    const config = configWith(ops, source, ops.shared, {
      docs: [{ root: "vault" }],
      inbox: {},
      slack: { channels: ["ops"] },
    });
    const collect = async () => {
      const [run, [agent]] = [startRun(config, { now: NOW }), config.agents];
      return (
        await sourcesOf(agent, run)
          .find((candidate) => candidate.name === name)
          .collect(contextOf(agent, run))
      ).items;
    };
    const before = ops.tree();
    const items = await collect();
    expect(items).toEqual([
      expect.objectContaining({
        id: expect.any(String),
        text: expect.any(String),
        trust: expect.stringMatching(/^(own|external)$/),
      }),
    ]);
    expect(SECTIONS).toContain(items[0].section);
    expect(JSON.parse(JSON.stringify(items))).toEqual(await collect());
    expect(ops.tree()).toEqual(before);
  },
);

test("a user's source is external by default, and a bad item costs only itself", async () => {
  const source = tickets(() => ({
    items: [ticket, { id: "t2", section: "Nowhere", text: "x" }],
    warnings: ["Slow today."],
  }));
  const [{ bytes, stats }] = (await compile(configWith(team(), source), { now: NOW })).payloads;
  expect(section(bytes.toString(), "Working context")).toContain("### Tickets (external)\n\nThree are open.");
  expect(stats.warnings.map(({ message }) => message)).toEqual([
    "Slow today.",
    expect.stringContaining("items[1] was skipped: section"),
  ]);
});

test.each([
  ["throws", () => Promise.reject(new Error("no route")), "no route"],
  ["never answers", () => new Promise(() => {}), "did not answer"],
  ["returns nonsense", () => 42, "must return"],
])("a user's source that %s falls back to its last good items", async (_, collect, message) => {
  const ops = team();
  await compile(
    configWith(
      ops,
      tickets(() => ({ items: [ticket] })),
    ),
    { now: NOW },
  );
  const compiled = await compile(configWith(ops, tickets(collect), { slack: { deadlineSeconds: 0.1 } }), {
    now: NOW + HOUR,
  });
  expect(exitCodeOf(compiled)).toBe(3);
  expect(compiled.payloads[0].bytes.toString()).toContain("Three are open.");
  expect(compiled.payloads[0].stats.stale).toEqual([
    { source: "tickets", since: "2026-03-12T12:00:00.000Z", message: expect.stringContaining(message) },
  ]);
});
