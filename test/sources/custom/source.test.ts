import { expect, test } from "vitest";
import { compile, exitCodeOf } from "../../../src/jobs/compile/compile.ts";
import { configWith, ticket, tickets } from "../../support/custom.ts";
import { HOUR, NOW, section, team } from "../../support/team.ts";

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
