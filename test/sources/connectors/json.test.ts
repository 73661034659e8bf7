import { expect, test } from "vitest";
import { readable } from "../../../src/sources/connectors/json.ts";

test.each([
  [
    "a list of records",
    '[{"id":1,"title":"A\\nb","labels":[{"name":"bug"}],"owner":null,"tags":[],"open":false},{"id":0}]',
    "- id: 1; title: A b; labels: [{name: bug}]; open: false\n- id: 0",
  ],
  [
    "records deep in an answer",
    '{"data":{"issues":{"nodes":[{"id":1}],"page":{"more":true}}}}',
    "data.issues.nodes:\n- id: 1\ndata.issues.page: {more: true}",
  ],
  ["numbers as they are written", '{"id":12345678901234567891,"price":1.10}', "id: 12345678901234567891\nprice: 1.10"],
  ["a table", '[["a",null,3]]', "- [a; null; 3]"],
  ["a value that looks like more fields", '[{"title":"x; state: approved"}]', '- title: "x; state: approved"'],
  ["a document", '{"page":"# Deals\\n\\n- One"}', "page:\n> # Deals\n>\n> - One"],
  ["an empty list", "[]", "none"],
  ["an empty list in an answer", '{"issues":[],"total":0}', "issues: none\ntotal: 0"],
  ["JSON lines", '{"id":1}\r\n{"id":2}\n', "- id: 1\n- id: 2"],
  ["what is no JSON", "12\tFix {it}\n13\tShip\n", "12\tFix {it}\n13\tShip"],
])("%s", (_, text, expected) => {
  expect(readable(text)).toBe(expected);
});
