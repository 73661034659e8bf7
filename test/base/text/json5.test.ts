import { expect, test } from "vitest";
import { parseJson5, removeJson, setJson } from "../../../src/base/text/json5.ts";

test.each([
  "{}",
  '{"a":1}',
  '{ "a": "http://x" }\n',
  '{\n  "a": 1\n}\n',
  "{\n\ta: 1, // one\n\tb: 'two' // two\n}",
  "{\r\n  a: [1],\r\n  // last\r\n}\r\n",
  "\uFEFF// head\n{ /* empty */ }",
  "{\n  // only a comment\n}",
  '{"x":{"y":[]}}',
  '{"x":{"y":[{"k":1}, 2]}}',
])("a value is added to %j and taken out again without a trace", (text) => {
  const before = parseJson5(text);
  const length = before.x?.y.length ?? 0;
  const edited = setJson(text, ["x", "y", length], { z: true });
  expect(parseJson5(edited)).toEqual({ ...before, x: { y: [...(before.x?.y ?? []), { z: true }] } });
  expect(removeJson(edited, before.x ? ["x", "y", length] : ["x"])).toBe(text);
});
