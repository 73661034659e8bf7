import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { builtFile } from "../../src/base/files/install.ts";
import { startThread } from "../../src/base/thread.ts";

const counting = (ask, text) => ask("count", [Buffer.from(text)]);

test("answers can be taken in any order, also after the thread has ended", async () => {
  const { ask } = startThread(builtFile("token-helper.cjs"));
  const [one, two, three] = ["one", "one two", "one two three"].map((text) => counting(ask, text));
  expect([two(), one(), two()]).toEqual([[2], [1], [2]]);
  // An idle thread ends after two seconds.
  await sleep(2500);
  expect(three()).toEqual([3]);
});

test("a thread that does not start gives no answer", () => {
  const { ask, isBehind } = startThread(builtFile("missing.cjs"));
  expect([counting(ask, "a"), counting(ask, "b")].map((later) => later())).toEqual([undefined, undefined]);
  expect(isBehind()).toBe(false);
});

test("a thread is behind until an answer waits to be taken", async () => {
  const { ask, isBehind } = startThread(builtFile("token-helper.cjs"));
  expect(isBehind()).toBe(true);
  const answer = counting(ask, "one");
  await expect.poll(isBehind, { timeout: 20_000 }).toBe(false);
  expect(answer()).toEqual([1]);
});
