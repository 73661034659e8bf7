import { expect, test } from "vitest";
import { table } from "../../src/cli/table.ts";

test("columns line up whatever room a character takes", () => {
  const rows = [
    ["会議", "7", "a"],
    ["cafe\u0301", "1,200", "b"],
    ["x", "30", "c"],
  ];
  expect(table(rows)).toEqual(["会議      7  a", "cafe\u0301  1,200  b", "x        30  c"]);
});
