import { expect, test } from "vitest";
import { batchesOf, tryEach } from "../../src/base/batch.ts";

test.each([0, 1, 50, 51, 149])("batches hold each of %i values once, in order", (length) => {
  const values = Array.from({ length }, (_, at) => at);
  expect(batchesOf(values).flat()).toEqual(values);
  expect(batchesOf(values)).not.toContainEqual([]);
});

test("a value that fails one step misses the next, and the others keep their places", () => {
  const parsed = tryEach(["1", "{", "0"], (text) => JSON.parse(text));
  expect(tryEach(parsed, (value, at) => `${value} at ${at}`)).toEqual(["1 at 0", undefined, "0 at 2"]);
});
