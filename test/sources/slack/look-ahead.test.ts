import { expect, test, vi } from "vitest";
import { lookAhead } from "../../../src/sources/slack/look-ahead.ts";

test("both counters meet each message, and none before the caller has gone on", async () => {
  const tools = { countTokens: vi.fn(), countTerms: vi.fn() };
  const done = lookAhead([{ text: "Tea" }, { text: "at four" }], tools);
  await Promise.resolve();
  expect(tools.countTokens).not.toHaveBeenCalled();
  await done;
  for (const count of Object.values(tools)) expect(count.mock.calls.join("")).toBe(" Tea at four");
});

test("a fault is left to the build, as nobody waits for this work", async () => {
  const countTokens = vi.fn(() => {
    throw new Error("no vocabulary");
  });
  await expect(lookAhead([{ text: "Tea" }], { countTokens })).resolves.toBeUndefined();
  expect(countTokens).toHaveBeenCalled();
});
