import fc from "fast-check";
import { expect, test } from "vitest";
import { scanBlocks, scanCode } from "../../../src/base/text/blocks.ts";

const pieces = ["\n", "\n\n", "Word", " ", "    ", "\t", "# ", "> ", "- ", "1. ", "```", "~~~", "===", "---", "<", "é"];
const markdown = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((parts) => parts.join(""));

test("each line is visited with its place in the text", () => {
  fc.assert(
    fc.property(markdown, (text) => {
      const visited = [];
      scanBlocks(text).lines.forEach((line, index, start) => {
        expect(text.slice(start).split("\n")[0]).toBe(line.text);
        visited[index] = line.text;
      });
      expect(visited).toEqual(text.split("\n"));
    }),
  );
});

test("editing some lines keeps the others", () => {
  const { lines } = scanBlocks("# One\n\na <b>\nplain\n");
  expect(lines.edited(({ text, kind }) => (kind === "heading" ? text.toUpperCase() : text))).toBe(
    "# ONE\n\na <b>\nplain\n",
  );
});

test("the quick scan for code finds the same code as the whole scan", () => {
  const codeIn = (lines) => [...lines].map(({ kind }) => (/indented|open|code|close/.test(kind) ? kind : ""));
  fc.assert(
    fc.property(markdown, (text) => {
      expect(codeIn(scanCode(text))).toEqual(codeIn(scanBlocks(text).lines));
    }),
    { numRuns: 2000 },
  );
});
