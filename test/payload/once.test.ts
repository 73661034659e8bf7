import { expect, test } from "vitest";
import { review } from "../../src/jobs/review/review.ts";
import { count, entry, jsonl, NOW, team } from "../support/team.ts";

const FACT = "Tea costs 5 pounds.";
const CONTEXT = "ops/memory/working-context/shop.md";

async function applied(more = {}, agent = {}) {
  const logged = entry("c1", FACT, { replaces: "Tea costs 4 pounds", channel: "shop", ...more });
  const ops = team({ "vault/Prices.md": "Tea costs 4 pounds.", "ops/memory/feedback-log.jsonl": jsonl(logged) }, agent);
  await review(await ops.config(), { now: NOW });
  return ops;
}

test.each(["2026-03-11", "2026-01-05"])(
  "a fact of %s that is marked, logged and applied stands once, in its mark",
  async (day) => {
    const { text } = await (await applied({ ts: `${day}T09:00:00Z` })).compile();
    expect([count(text, FACT), text.includes(`4 pounds. [SUPERSEDED by feedback c1: ${FACT}]`)]).toEqual([1, true]);
  },
);

test.each(["2026-03-11", "2026-01-05"])("its detail of %s stands once too", async (day) => {
  const { text } = await (await applied({ ts: `${day}T09:00:00Z`, detail: "Ben said so." })).compile();
  expect([count(text, "Ben said so."), count(text, FACT)]).toEqual([1, day === "2026-03-11" ? 1 : 2]);
});

test("a line that someone added to stays", async () => {
  const ops = await applied();
  ops.write({ [CONTEXT]: ops.read(CONTEXT).replace("[c1]", "[c1] (but not on Sundays)") });
  expect((await ops.compile()).text).toContain("(but not on Sundays)");
});

test("the line stays when no mark says all of the fact, or the note is mended", async () => {
  const summary = `${FACT} ${"It is the same in both shops. ".repeat(8)}Coffee is free.`;
  expect((await (await applied({ summary })).compile()).text).toContain("Coffee is free. [c1]");
  const ops = await applied();
  ops.write({ "vault/Prices.md": "No prices." });
  expect((await ops.compile()).text).toContain(`${FACT} [c1]`);
});

test("explain says where the entry went", async () => {
  const { items } = await (await applied()).explain("feedback:c1");
  expect(items[0]).toMatchObject({ form: "none", why: "A mark beside the old words says it." });
});
