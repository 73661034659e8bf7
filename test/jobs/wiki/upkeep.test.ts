import fs from "node:fs";
import { expect, test } from "vitest";
import { asGraphml, graphOf } from "../../../src/jobs/wiki/graph/graph.ts";
import { groupedLines, lint } from "../../../src/jobs/wiki/lint.ts";
import { applyMends, findMends } from "../../../src/jobs/wiki/mend.ts";
import { operate, undo } from "../../../src/jobs/wiki/operation.ts";
import { readVault } from "../../../src/jobs/wiki/pages.ts";
import { team } from "../../support/team.ts";

const inW = (files) => team(Object.fromEntries(Object.entries(files).map(([name, text]) => [`w/${name}`, text])));
function fix(home) {
  const vault = readVault(home.at("w"));
  return operate(vault.root, { name: "lint --fix" }, (operation) => applyMends(operation, vault, findMends(vault)));
}

test("the index nests categories as a tree", async () => {
  const categories = { A: "Craft > Clay > Kilns", B: "craft>clay", C: "Craft > Wood", D: "People" };
  const home = inW(
    Object.fromEntries(
      Object.entries(categories).map(([name, category]) => [
        `wiki/${name}.md`,
        `---\ncategory: ${category}\n---\nText.`,
      ]),
    ),
  );
  await home.cli(["wiki", "index", "w"]);
  expect(home.read("w/wiki/index.md").match(/^(?:##|-)[^:\n]*/gm)).toEqual([
    "## Craft",
    "### Clay",
    "- [[B]]",
    "#### Kilns",
    "- [[A]]",
    "### Wood",
    "- [[C]]",
    "## People",
    "- [[D]]",
  ]);
});

test("status says when a folder is no wiki", async () => {
  const home = inW({ "Note.md": "x" });
  expect((await home.cli(["wiki", "status", "w"])).stdout).toContain("is no wiki");
  expect((await home.json(["wiki", "status", "w"])).noWiki).toBe(true);
});

test("findings are grouped by rule, and one that repeats is said once", () => {
  const home = inW({ "A.md": "[[Once]]\n[[Gone]]", "B.md": "[[Gone]] [[A]]", "Alone.md": "x" });
  expect(groupedLines(lint(readVault(home.at("w")))).map((line) => line.replace(/(leads|links) .*/, "…"))).toEqual([
    "broken-link: 3 errors",
    'A.md:2: error broken-link: "Gone" …',
    "  also B.md:1",
    'A.md:1: error broken-link: "Once" …',
    "",
    "orphan: 1 warning",
    "Alone.md:1: warning orphan: Nothing …",
    "",
  ]);
});

const TARGETS = {
  "tools/Big Kiln.md": "---\naliases: [Oven, Shared]\n---\n# Door",
  "Other.md": "---\naliases: [Shared]\n---\nx",
  "2026-11-2.md": "x",
  "a/README.md": "x",
  "Clients/Acme/Contract.md": "x",
  "Plan -5.md": "x",
  "Secret plan.md": "---\nprivate: true\n---\nx",
};

test.each([
  ["[[Oven]] [[big-kiln#Door]]", "[[Big Kiln|Oven]] [[Big Kiln#Door|big-kiln]]"],
  ["[[old/Big Kiln]] [[Oven|it]] ![[Oven]]", "[[Big Kiln]] [[Big Kiln|it]] ![[Big Kiln]]"],
  ["| [[Oven]] | [[Oven\\|it]] |", "| [[Big Kiln\\|Oven]] | [[Big Kiln\\|it]] |"],
  ["a | b\n--|--\n[[Oven]] | 2", "a | b\n--|--\n[[Big Kiln\\|Oven]] | 2"],
  ['[it](old/big_kiln.md#Door "Hot")', '[it](tools/Big%20Kiln.md#Door "Hot")'],
  ["---\ntitle: Kilns: a guide\ntags:\u00A0[a]\n---\nx", '---\ntitle: "Kilns: a guide"\ntags: [a]\n---\nx'],
])("--fix mends %j", async (before, after) => {
  const home = inW({ ...TARGETS, "Home.md": before });
  await fix(home);
  expect(home.read("w/Home.md")).toBe(after);
  expect(lint(readVault(home.at("w"))).filter(({ severity }) => severity === "error")).toEqual([]);
});

test("--fix leaves what would be a guess", async () => {
  const text =
    "---\nlist: [a\n---\n[[Shared]] [[Big Kilm]] [[2026-1-12]] [x](b/README.md) [[secret-plan]] [[Clients/Beta/Contract]] [[Plan 5]] `[[Oven]]`";
  const home = inW({ ...TARGETS, "Home.md": text });
  expect([(await fix(home)).mends, home.read("w/Home.md")]).toEqual([[], text]);
});

test("--fix shows its diff, keeps a file's byte-order mark and line ends, and can be undone", async () => {
  const saved = (link) => Buffer.from(`\uFEFFCafé\r\n${link}\nEnd`);
  const home = inW({ ...TARGETS, "Home.md": saved("[[Oven]]") });
  const bytes = () => fs.readFileSync(home.at("w/Home.md"));
  for (const [flag, link] of [
    ["--dry-run", "[[Oven]]"],
    ["--fix", "[[Big Kiln|Oven]]"],
  ]) {
    expect((await home.cli(["wiki", "lint", "w", flag])).stdout).toContain("-[[Oven]]\n+[[Big Kiln|Oven]]");
    expect(bytes()).toEqual(saved(link));
  }
  await undo(home.at("w"));
  expect(bytes()).toEqual(saved("[[Oven]]"));
});

test("--fix leaves a file that is not UTF-8 as it is, and says why", async () => {
  const saved = Buffer.from("Café [[Oven]]", "latin1");
  const home = inW({ ...TARGETS, "Home.md": saved });
  const { stderr } = await home.cli(["wiki", "lint", "w", "--fix"]);
  expect([stderr.includes("it is not UTF-8"), fs.readFileSync(home.at("w/Home.md"))]).toEqual([true, saved]);
});

test("--fix takes a deleted page out of the index", async () => {
  const home = inW({ "wiki/A.md": "x", "wiki/B.md": "y" });
  await home.cli(["wiki", "index", "w"]);
  fs.rmSync(home.at("w/wiki/B.md"));
  await fix(home);
  expect(home.read("w/wiki/index.md").match(/^- .*/gm)).toEqual(["- [[A]]: x"]);
});

test("the graph has each link once, and no private note", async () => {
  const home = inW({
    "A & <b>.md": "[[B]] [[B|again]] [[Shy]] [[Gone]] [[A & <b>]]",
    "x/B.md": "y",
    "Shy.md": "private:: true\n[[B]]",
  });
  expect(JSON.parse((await home.cli(["wiki", "graph", "w"])).stdout)).toEqual({
    nodes: [
      { id: "A & <b>.md", title: "A & <b>", group: "" },
      { id: "x/B.md", title: "B", group: "x" },
    ],
    links: [{ source: "A & <b>.md", target: "x/B.md", count: 2 }],
  });
  expect(asGraphml(graphOf(readVault(home.at("w"))))).toContain('<edge source="A &amp; &lt;b&gt;.md" target="x/B.md">');
});
