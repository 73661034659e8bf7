import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { wikiStatus } from "../../../src/jobs/wiki/ledger.ts";
import { undo } from "../../../src/jobs/wiki/operation.ts";
import { readVault } from "../../../src/jobs/wiki/pages.ts";
import { GLAZE, KILN, wikiTeam } from "../../support/wiki.ts";

const pending = (wiki) => wikiStatus(readVault(wiki.root)).pending;
const HOTTER = { "raw/kiln.md": KILN.replace("1,240", "1,300") };

test("pages start as drafts, each shown as a diff, and a source is ingested once none waits", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build();
  expect(wiki.has("w/wiki/Kiln.md")).toBe(false);
  expect((await wiki.cli(["wiki", "approve", "w", "kiln"])).stdout).toBe("published wiki/Kiln.md\n");
  expect([wiki.page("index").includes("[[Kiln]]"), pending(wiki)]).toEqual([true, ["raw/kiln.md"]]);
  await wiki.approve();
  expect(pending(wiki)).toEqual([]);
  wiki.put(HOTTER);
  await wiki.build();
  expect((await wiki.cli(["wiki", "drafts", "w", "drafts/Kiln.md"])).stdout).toMatch(
    /^-- “The kiln reaches 1,240.*\n\+- “The kiln reaches 1,300/m,
  );
  expect(await wiki.cli(["wiki", "approve", "w", "Kilm"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "Kiln"?'),
  });
});

test.each([".", "w", "w/drafts", "w/drafts/sources"])("drafts reach no payload from the root %s", async (root) => {
  const wiki = await wikiTeam({ "kiln.md": KILN }, { agent: { docs: [{ root }] } });
  wiki.write({ "drafts/Mine.md": "A letter of my own." });
  await wiki.build();
  const { text } = await wiki.compile();
  expect(text).toContain("left out (draft)");
  expect(text).not.toMatch(/Summary of|\[\[raw/);
  expect(text.includes("A letter of my own.")).toBe(root === ".");
});

test("a reason reaches the next attempt, and without one there is none until the claims change", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build();
  await wiki.reject("Ada");
  await wiki.reject("Kiln", "Leave out who built it.");
  wiki.answers.prose = (text) => ({
    content: text.includes("said: Leave out who built it.") ? "The kiln reaches 1,240 degrees. [1]\nOMIT [2]" : "",
  });
  await wiki.build({ approve: true });
  expect(wiki.page("Kiln")).toContain(
    "\nThe kiln reaches 1,240 degrees. ([[raw/kiln.md]])\n\n1 claim left out after a rejection.",
  );
  expect([wiki.has("w/wiki/Ada.md"), wiki.findings(), wiki.asked.claims.length]).toEqual([false, [], 1]);
  wiki.put({ "raw/more.md": "Ada: Ada teaches on Mondays." });
  await wiki.build();
  expect(wiki.drafts()).toContain("create wiki/Ada.md");
});

test("a page that was edited or written by hand is never overwritten or deleted, and shows as stale", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  wiki.put({ "wiki/people/A. Lee.md": "---\naliases: [Ada]\n---\nMy own page." });
  await wiki.build({ approve: true });
  const edited = `${wiki.page("Kiln")}\nMind the door.\n`;
  wiki.put({ "wiki/Kiln.md": edited, ...HOTTER });
  expect((await wiki.build({ approve: true })).approved.held.map(({ page }) => page)).toEqual([
    "wiki/Kiln.md",
    "wiki/people/A. Lee.md",
  ]);
  expect(await wiki.cli(["wiki", "approve", "w", "Kiln"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("by hand"),
  });
  expect(wiki.findings()).toContain("stale wiki/Kiln.md");
  wiki.remove("raw/kiln.md");
  await wiki.build({ approve: true });
  expect([wiki.page("Kiln"), wiki.page("people/A. Lee"), wiki.has("w/wiki/Ada.md")]).toEqual([
    edited,
    expect.stringContaining("My own page."),
    false,
  ]);
});

test("other line ends are no edit, and an edited draft outlasts a build", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build({ approve: true });
  wiki.put({ "wiki/Kiln.md": `\uFEFF${wiki.page("Kiln").replaceAll("\n", "\r\n")}`, ...HOTTER });
  await wiki.build();
  wiki.put({
    "drafts/Kiln.md": `${wiki.read("w/drafts/Kiln.md")}Mind the door.\n`,
    "raw/kiln.md": KILN.replace("1,240", "900"),
  });
  expect((await wiki.build()).warnings).toEqual([expect.stringContaining("drafts/Kiln.md is out of date")]);
  await wiki.approve("Kiln");
  expect(wiki.page("Kiln")).toContain("Mind the door.");
});

test("undo takes back one operation after another, byte for byte", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  const visible = () => Object.entries(wiki.files()).filter(([file]) => !file.includes(".wiki-claims"));
  const states = [];
  for (const step of [
    () => wiki.build(),
    () => wiki.reject("Ada", "No."),
    () => wiki.approve(),
    () => wiki.build({ approve: true }),
  ]) {
    states.push(visible());
    await step();
  }
  for (const state of states.reverse()) {
    await undo(wiki.root);
    expect(visible()).toEqual(state);
  }
  await expect(undo(wiki.root)).rejects.toThrow("no operation to take back");
});

test("undo refuses, and changes nothing, when it would lose an edit", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build({ approve: true });
  wiki.put({ "wiki/Ada.md": `${wiki.page("Ada")}She is left-handed.\n` });
  const before = wiki.files();
  expect(await wiki.cli(["wiki", "undo", "w"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("lose an edit to wiki/Ada.md"),
  });
  expect(wiki.files()).toEqual(before);
});

test("--commit commits the operation's files, and leaves all else as it was", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  const git = (...args) =>
    execFileSync("git", ["-c", "core.quotePath=false", ...args], { cwd: wiki.dir, encoding: "utf8" }).trimEnd();
  const committed = () =>
    git("show", "--name-only", "--no-renames", "--format=")
      .split("\n")
      .map((file) => file.replace(/[\da-f]{20}/, "*"));
  const cli = (...args) => wiki.cli(["wiki", args[0], "w", ...args.slice(1), "--commit"]);
  const before = wiki.files();
  expect([(await cli("build")).code, wiki.files()]).toEqual([2, before]);

  for (const args of [
    ["init", "-q"],
    ["config", "user.name", "Ada"],
    ["config", "user.email", "ada@example.com"],
    ["add", "."],
    ["commit", "-qm", "Start"],
  ])
    git(...args);
  wiki.write({ "staged.txt": "x", "w/wiki/Mine.md": "Mine.", "*.md": GLAZE, "w/.gitignore": "Ada.md\n" });
  git("add", "staged.txt");
  await cli("build", "--approve");
  expect(committed()).toEqual([
    "w/.wiki-build.json",
    "w/.wiki-claims/*.json",
    "w/.wiki-sources.json",
    "w/wiki/Kiln.md",
    "w/wiki/index.md",
    "w/wiki/log.md",
    "w/wiki/overview.md",
    "w/wiki/sources/Summary of kiln.md",
  ]);
  await cli("add", "*.md");
  expect(committed()).toEqual(["w/raw/Untitled.md"]);
  await cli("undo");
  expect([git("log", "-1", "--format=%s"), fs.existsSync(wiki.at("w/raw/Untitled.md"))]).toEqual([
    "Undo wiki add *.md",
    false,
  ]);
  expect(git("status", "--short").split("\n")).toEqual([
    "A  staged.txt",
    "?? *.md",
    "?? w/.gitignore",
    "?? w/wiki/Mine.md",
  ]);
});

test("after a rejection, a claim that the prose merely lacks is still listed", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build();
  await wiki.reject("Kiln", "Be friendlier.");
  wiki.answers.prose = () => ({ content: "The kiln reaches 1,240 degrees. [1]" });
  await wiki.build({ approve: true });
  expect(wiki.page("Kiln")).toContain("old bricks");
});

test("a draft is not published once its source has changed, nor in bulk when it quotes what is gone", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build();
  wiki.put({ "drafts/Kiln.md": `${wiki.read("w/drafts/Kiln.md")}\nMind the door.\n`, ...HOTTER });
  expect((await wiki.approve()).published).toEqual([]);
  expect((await wiki.build({ approve: true })).approved.held).toEqual([
    { page: "wiki/Kiln.md", message: expect.stringContaining("quotes words") },
  ]);
  expect(JSON.stringify(wiki.tree("w/wiki"))).not.toContain("1,240");
});

test("a page whose update was rejected shows as stale", async () => {
  const wiki = await wikiTeam({ "kiln.md": KILN });
  await wiki.build({ approve: true });
  wiki.put(HOTTER);
  await wiki.build();
  await wiki.reject("Kiln");
  await wiki.approve();
  expect([pending(wiki), wiki.findings()]).toEqual([[], ["stale wiki/Kiln.md"]]);
});
