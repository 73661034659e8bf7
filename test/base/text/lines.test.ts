import fc from "fast-check";
import { expect, test } from "vitest";
import { scanBlocks, scanCode } from "../../../src/base/text/blocks.ts";

const pieces = ["\n", "\n\n", "Word", " ", "    ", "\t", "# ", "> ", "- ", "1. ", "```", "~~~", "===", "---", "<", "é"];
const markdown = fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }).map((parts) => parts.join(""));

test("passing over lines visits just those of the wanted kinds, those above an underline, and those with a sign", () => {
  const kinds = fc.subarray(["heading", "underline", "open", "code", "blank"]);
  fc.assert(
    fc.property(markdown, kinds, (text, kinds) => {
      const { lines } = scanBlocks(text);
      const all = [...lines];
      const isAboveUnderline = (index) => kinds.includes("underline") && all[index + 1]?.kind === "underline";
      const wanted = all.flatMap((line, index) =>
        kinds.includes(line.kind) || isAboveUnderline(index) || line.text.includes("<") ? [[line, index]] : [],
      );
      const visited = [];
      lines.forEachOf({ kinds, sign: /</g }, (line, index, start) => {
        expect(text.slice(start).split("\n")[0]).toBe(line.text);
        visited.push([line, index]);
      });
      expect(visited).toEqual(wanted);
    }),
    { numRuns: 2000 },
  );
});

test("editing some lines keeps the others", () => {
  const { lines } = scanBlocks("# One\n\na <b>\nplain\n");
  expect(lines.edited(({ text }) => text.toUpperCase(), { kinds: ["heading"], sign: /</g })).toBe(
    "# ONE\n\nA <B>\nplain\n",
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
