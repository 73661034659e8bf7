import { expect, test } from "vitest";
import { passageOf } from "../../../src/sources/notes/passage.ts";

test.each([
  [
    "- One\n- Two ^a\n  - Child\n\n    More.\n\t- Other child\n- Three",
    "- Two\n  - Child\n\n    More.\n\t- Other child",
  ],
  ["1. One\n    1. Two ^a\n        - Child\n    2. Three", "1. Two\n    - Child"],
  ["- One\n- Two\n  goes on ^a\n  - Child\n\nAfter.", "- Two\n  goes on\n  - Child"],
  ["Before.\n\n> [!note] Title\n> One.\n>\n> Two. ^a\n\nAfter.", "> [!note] Title\n> One.\n>\n> Two."],
  ["Before.\n> [!note] Title\n>\n> - One\n> - Two\n\n^a\n\nAfter.", "> [!note] Title\n>\n> - One\n> - Two"],
  ["> [!note] Title\n>\n> One.\n> ^a", "> [!note] Title\n>\n> One."],
  ["Before.\n\n- One\n\n- Two\n\n^a", "- One\n\n- Two"],
  ["# Head\n| a |\n|---|\n| b |\n^a", "| a |\n|---|\n| b |"],
  ["Before.\n\nOne\ntwo. ^a\n\n    Code.", "One\ntwo."],
])("the block ^a of %j comes whole", (text, passage) => {
  expect(passageOf(text, "^a")).toBe(passage);
});
