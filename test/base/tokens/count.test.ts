import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { countTokens as reference } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { createTokenCounter } from "../../../src/base/tokens/count.ts";
import { ROOT } from "../../support/team.ts";

const countTokens = createTokenCounter();
const expectSame = (text) => expect(countTokens(text)).toBe(reference(text, { disallowedSpecial: new Set() }));

test("the count is gpt-tokenizer's for any text", () => {
  const pieces = fc.constantFrom(
    " ",
    "  ",
    "\n",
    "\n\n",
    "\t",
    "/",
    ".",
    "'s",
    "the",
    "McCoy",
    "aaaa",
    "1234",
    "日本語",
    "привет",
    "🎉",
    "é",
    "\u00A0",
    "<|endoftext|>",
    "-",
  );
  const text = fc.array(fc.oneof({ weight: 5, arbitrary: pieces }, fc.string(), fc.string({ unit: "grapheme" })), {
    maxLength: 30,
    size: "max",
  });
  fc.assert(
    fc.property(text, (parts) => void expectSame(parts.join(""))),
    { numRuns: 5000 },
  );
});

test("and for each sign up to the arrows, beside letters, digits and spaces", () => {
  for (let code = 0x80; code < 0x2300; code = code === 0xff ? 0x2000 : code + 1)
    expectSame(["Ab", "c's 1", "23 ", " x", "", ".\n", " ", "\n/"].join(String.fromCharCode(code)));
});

test("and for characters of every class, all through Unicode", () => {
  const chars = ["ſ", "ǅ", "ʰ", "\u0301", "\u0085", "\uFEFF", "\u3000", "½", "٣", "𝐀", "\u{E0100}", "\u{10FFFF}"];
  for (let code = 0x80; code < 0x33000; code += 97) chars.push(String.fromCodePoint(code).toWellFormed());
  for (const char of chars) expectSame(["", "Ab", "it'", "C 1", "23 ", " x", "", "", "", ".\n", " ", "\n/"].join(char));
});

test("and for real files and long runs", () => {
  for (const file of ["README.md", "package-lock.json", "src/clean/redact.ts"])
    expectSame(fs.readFileSync(path.join(ROOT, file), "utf8"));
  for (const run of ["a", "-", "日本", " "]) expectSame(run.repeat(5001));
});

test("and after more distinct words than the counter remembers", () => {
  const counter = createTokenCounter();
  const words = Array.from({ length: 300_000 }, (_, n) => ` ${n.toString(36)}`).join("");
  const [first, again] = [counter(words), counter(words)];
  expect([first, again]).toEqual(Array(2).fill(reference(words)));
});
