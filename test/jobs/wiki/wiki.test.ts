import fs from "node:fs";
import { expect, test } from "vitest";
import { lint } from "../../../src/jobs/wiki/lint.ts";
import { readVault } from "../../../src/jobs/wiki/pages.ts";
import { prose, team } from "../../support/team.ts";

const findingsIn = (home) => lint(readVault(home.at("w"))).map(({ rule, path, line }) => `${rule} ${path}:${line}`);
const inW = (files) => team(Object.fromEntries(Object.entries(files).map(([name, text]) => [`w/${name}`, text])));

test("init overwrites nothing, lints clean, and already has the index that would be built", async () => {
  const home = inW({ "AGENTS.md": "Mine." });
  await home.cli(["wiki", "init", "w"]);
  expect([home.read("w/AGENTS.md"), findingsIn(home)]).toEqual(["Mine.", []]);
  expect((await home.json(["wiki", "index", "w"])).changed).toBe(false);
});

test("a source is pending until it is recorded, and again when its content changes", async () => {
  const page =
    '---\nsources: ["[[talk]]", https://example.com]\nsource_files:\n  - ../code/a.ts#L3\n---\nSee [[overview]].';
  const home = team({ "w/raw/talk.md": "# A talk\nText.", "code/a.ts": "let a;\n", "w/wiki/Page.md": page });
  await home.cli(["wiki", "init", "w"]);
  const status = () => home.json(["wiki", "status", "w"]);
  expect((await status()).pending).toEqual(["../code/a.ts", "raw/talk.md"]);
  for (const args of [["raw/talk.md"], ["../code/a.ts"], ["Why?\n## x", "--kind", "query"]])
    await home.cli(["wiki", "record", "w", ...args, "--now", "2026-03-12 12:00"]);
  expect(home.read("w/wiki/log.md")).toBe(
    "# Log\n\n## [2026-03-12] ingest | A talk\n\n## [2026-03-12] ingest | a.ts\n\n## [2026-03-12] query | Why? ## x\n",
  );
  home.write({ "code/a.ts": "let a;\r\n" });
  expect(await status()).toEqual({ pending: [], changed: [], missing: [], stale: [] });
  home.write({ "code/a.ts": "let b;\n" });
  fs.rmSync(home.at("w/raw/talk.md"));
  expect(await status()).toMatchObject({ pending: ["../code/a.ts"], stale: [{ path: "wiki/Page.md" }] });
  expect(findingsIn(home)).toContain("stale wiki/Page.md:4");
  expect((await home.cli(["wiki", "record", "w", "raw/none.md"])).code).toBe(2);
});

test("the index lists pages by category, and keeps the text around its block", async () => {
  const home = inW({
    "wiki/index.md": "Mine above.\n",
    "wiki/people/Ada.md": "---\nsummary: The founder.\n---\nX.",
    "wiki/Odd [1].md": "---\ncategory: people\n---\n# Odd\nFirst line.",
    "wiki/Shy.md": "---\nprivate: true\n---\nX.",
  });
  await home.cli(["wiki", "index", "w"]);
  home.write({
    "w/wiki/index.md": `${home.read("w/wiki/index.md")}Mine below, and [[Ada]].\n`,
    "w/wiki/Kiln.md": "Hot.",
  });
  await home.cli(["wiki", "index", "w"]);
  expect(home.read("w/wiki/index.md").replace(/<!--.*\n|^\n/gm, "")).toBe(
    "Mine above.\n## Pages\n- [[Kiln]]: Hot.\n## People\n- [Odd \\[1\\]](Odd%20%5B1%5D.md): First line.\n- [[Ada]]: The founder.\nMine below, and [[Ada]].\n",
  );
  expect(findingsIn(home)).toEqual(["orphan wiki/Kiln.md:1", "orphan wiki/Odd [1].md:1"]);
});

test("each rule finds its fault, at its line", async () => {
  const home = inW({
    "Home.md": "[[A]] [[B]] [[Big]] [[Yaml]]\n[[Nowhere]] [[Alias]]\n[[A#No heading]] [x](gone.md)",
    "A.md": "---\naliases: [Alias]\n---\nThe same long sentence stands in both of these notes.",
    "B.md": "---\naliases: [Alias]\n---\nThe same long sentence stands in both of these notes.",
    "Big.md": prose(1, 12_000),
    "Yaml.md": "---\na: 1\nb: c: d\n---\nX.",
    "Alone.md": `One.\nToken ghp_${"a1B2".repeat(9)}`,
  });
  expect(findingsIn(home)).toEqual([
    "orphan Alone.md:1",
    "secret Alone.md:2",
    "duplicate B.md:1",
    "oversize Big.md:1",
    "broken-link Home.md:2",
    "broken-link Home.md:2",
    "broken-link Home.md:3",
    "broken-link Home.md:3",
    "frontmatter Yaml.md:3",
  ]);
  expect(await home.cli(["wiki", "lint", "w"])).toMatchObject({ code: 1, stdout: expect.not.stringContaining("a1B2") });
});

test("what Obsidian resolves, or takes for code, raises no alarm", () => {
  const home = inW({
    ".obsidian/templates.json": '{"folder":"Forms"}',
    "Forms/T.md": "---\nd: {{date}}\n---\n[[Fill in]]",
    "pic 1.png": "",
    "x/Café.md": "## A: b\nText ^id1",
    "2026-03-12.md": "Alone.",
    "Home.md":
      "[[cafe\u0301#A b|x]] [[x/Café.md#^id1]] | [[Café\\|y]] | ![[pic 1.png|9]] [z](pic%201.png) [[#Top]] [w](https://example.com) [d](x)\n# Top\n$a[[1]]$ `[[no]]` %% [[no]] %%\n```\n[[no]]\n```",
  });
  expect(findingsIn(home)).toEqual([]);
});

test("in Logseq a page needs no file, but a block must exist", () => {
  const [known, unknown] = ["1", "2"].map((digit) => `${digit.repeat(8)}-1111-2222-3333-444444444444`);
  const home = inW({
    "logseq/config.edn": "{}",
    "pages/a___b.md": `- X\n  id:: ${known}`,
    "pages/C.md": "alias:: See\n- Y",
    "journals/2026_03_12.md": `- [[a/b]] [[New page]] #see ((${known}))\n- ((${unknown}))`,
  });
  expect(findingsIn(home)).toEqual(["broken-link journals/2026_03_12.md:2"]);
});
