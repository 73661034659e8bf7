import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { Cache } from "../../../src/base/files/cache.ts";
import * as documents from "../../../src/sources/documents/read.ts";
import { DAY, manyNotes, NOW, scratch, team } from "../../support/team.ts";

function spyOn(object, name) {
  const spy = vi.spyOn(object, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}
/** Files that were just written then count as settled. */
const inAMinute = () => spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);

/** Gives the ids that one run had to work out. */
function run(stateDir, wanted, secrets = []) {
  const cache = new Cache(stateDir, secrets);
  const made = [];
  for (const [id, basis] of Object.entries(wanted)) cache.table("t").remember(id, basis, () => made.push(id));
  cache.save();
  return made;
}

test("a result holds until its basis or the secrets change", () => {
  const dir = scratch();
  expect(run(dir, { a: "1", b: "1" })).toEqual(["a", "b"]);
  expect(run(dir, { a: "1", b: "2" })).toEqual(["b"]);
  expect(run(dir, { a: "1", b: "2" }, ["a new secret"])).toEqual(["a", "b"]);
});

test("a result that no run asks for stays a week", () => {
  const [dir, start, clock] = [scratch(), Date.now(), spyOn(Date, "now")];
  const after = (days, wanted) => clock.mockReturnValue(start + days * DAY) && run(dir, wanted);
  after(0, { a: "", b: "", c: "" });
  after(5, { a: "" });
  expect(after(6, { b: "" })).toEqual([]);
  after(9, { a: "" });
  expect(after(9, { a: "", b: "", c: "" })).toEqual(["c"]);
});

test("a settled note is read once", async () => {
  const ops = team({ "vault/A.md": "Tea is at four." });
  inAMinute();
  await ops.compile();
  const reads = spyOn(fs, "readFileSync");
  expect((await ops.compile()).text).toContain("Tea is at four.");
  expect(reads.mock.calls.filter(([file]) => String(file).endsWith("A.md"))).toEqual([]);
});

test("a second edit within one tick of a coarse clock is seen", async () => {
  const ops = team({ "vault/A.md": "Tea is at four." });
  const [statSync, stats] = [fs.statSync, fs.statSync(ops.at("vault/A.md"))];
  spyOn(Date, "now").mockReturnValue(stats.ctimeMs + 1000);
  spyOn(fs, "statSync").mockImplementation((file, ...rest) => (/A\.md$/.test(file) ? stats : statSync(file, ...rest)));
  await ops.compile();
  ops.write({ "vault/A.md": "Tea is at five." });
  expect((await ops.compile()).text).toContain("Tea is at five.");
});

test("an edit shows in either of two notes whose names are redacted alike", async () => {
  const files = ["a", "b"].map((letter) => `vault/ghp_${letter.repeat(36)}.md`);
  const ops = team({ [files[0]]: "First.", [files[1]]: "Second." });
  inAMinute();
  await ops.compile();
  for (const [place, file] of files.entries()) {
    ops.write({ [file]: `Edit number ${place}.` });
    expect((await ops.compile()).text).toContain(`Edit number ${place}.`);
  }
});

test("the last good copy of a root lacks a note that could no longer be read", async () => {
  const ops = team({ "vault/A.md": "Tea is at four.", "vault/B.md": "Lunch is at one." });
  await ops.compile();
  fs.truncateSync(ops.at("vault/A.md"), 9_000_000);
  await ops.compile();
  fs.renameSync(ops.at("vault"), ops.at("away"));
  const { text } = await ops.compile();
  expect([text.includes("Lunch is at one."), text.includes("Tea is at four.")]).toEqual([true, false]);
});

test("a document whose reader died is read again, after the others, and a faulty one is not", async () => {
  const ops = team(
    { "vault/a.html": "", "vault/b.html": "", "vault/c.html": "" },
    { docs: [{ root: "vault", include: ["*.html"] }] },
  );
  inAMinute();
  const reader = spyOn(documents, "readDocument").mockImplementation((file) => {
    throw /a\.html/.test(file) ? new documents.ReaderDied("killed") : new documents.UnreadableDocument("damaged");
  });
  expect((await ops.compile()).text).toMatch(/a.html: skipped: killed[\s\S]*b.html: skipped: damaged/);
  ops.write({ "vault/c.html": "Edited." });
  reader.mockClear().mockImplementation((file) => ({ pages: [`Text of ${file.at(-6)}.`] }));
  expect((await ops.compile()).text).toMatch(/Text of a[\s\S]*Text of c[\s\S]*b.html: skipped: damaged/);
  expect(reader.mock.calls.map(([file]) => file.at(-6))).toEqual(["c", "a"]);
});

test("the edits of a note follow its history when a clone is deepened, or the repository is made anew", async () => {
  const ops = team(manyNotes(3, 5), { docs: [{ root: "clone" }] });
  function git(folder, args, daysAgo = 0) {
    const env = { PATH: process.env.PATH, GIT_COMMITTER_DATE: new Date(NOW - daysAgo * DAY).toISOString() };
    const author = ["-c", "user.name=A", "-c", "user.email=a@example.com"];
    execFileSync("git", [...author, ...args.split(" ")], { cwd: ops.at(folder), env, stdio: "ignore" });
  }
  git("vault", "init");
  for (const daysAgo of [9, 6, 3]) {
    ops.write({ "vault/A.md": `Version ${daysAgo}.` });
    for (const args of ["add .", "commit -m Edit"]) git("vault", args, daysAgo);
  }
  git(".", `clone --depth=1 file://${ops.at("vault")} clone`);
  const edits = async () =>
    (await ops.compile()) && /: (\d edit|no edit)/.exec((await ops.explain("A.md")).items[0].rank)[1];
  expect(await edits()).toBe("1 edit");
  git("clone", "fetch --unshallow");
  expect(await edits()).toBe("3 edit");
  fs.rmSync(ops.at("clone/.git"), { recursive: true });
  git("clone", "init");
  expect(await edits()).toBe("no edit");
});

test("the first compile of a build deletes the files in the cache that it does not read", async () => {
  const ops = team({ ".boot-payload/cache/notes/1/0.cache": "An old copy.", ".boot-payload/cache/slack/kept": "" });
  await ops.compile();
  expect(["notes", "slack/kept"].map((name) => ops.has(`.boot-payload/cache/${name}`))).toEqual([false, true]);
});
