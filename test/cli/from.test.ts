import fs from "node:fs";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { count, manyNotes, NOW, NOW_ISO, section, team } from "../support/team.ts";

const message = (date, text) =>
  JSON.stringify([{ type: "message", ts: `${Date.parse(date) / 1000}.000100`, user: "U1", text }]);
const exported = (date = "2026-03-11T10:00Z") => ({
  "users.json": '[{ "id": "U1", "name": "ada" }]',
  "channels.json": '[{ "id": "C1", "name": "shop" }]',
  "dms.json": '[{ "id": "D1", "members": ["U1"] }]',
  [`shop/${date.slice(0, 10)}.json`]: message(date, "The oven is mended."),
  [`D1/${date.slice(0, 10)}.json`]: message(date, "Between us."),
});
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

/** A folder with no config. */
function folders(files) {
  const place = team(files);
  fs.rmSync(place.at("agents.config.json"));
  fs.mkdirSync(place.at("tmp"));
  const from = (...args) =>
    place.cli(["compile", "--now", NOW_ISO, "--from", ...args], { env: { TMPDIR: place.at("tmp") } });
  return { ...place, from };
}

test("a vault, a workspace and a Slack export are told apart, and only the payload and its stats are left", async () => {
  const place = folders({
    "a/.obsidian/app.json": "{}",
    "a/channels.json": "[]",
    "a/Prices.md": "Bread costs 4.",
    "b/SOUL.md": "Be kind.",
    "b/MEMORY.md": "Ada founded us.",
    "b/memory/2026-03-12.md": "Counted the flour.",
    "b/plans/Spring.md": "Open a second shop.",
    ...below("c", exported()),
  });
  const before = Object.keys(place.tree());
  const { code, stdout } = await place.from("c", "a", "b");
  const text = place.read("boot-payload.md");
  expect([code, ...stdout.split("\n").slice(0, 3)]).toEqual([
    0,
    expect.stringMatching(/^c is a Slack export with 1 channel\. Not read: 1 direct/),
    "a is a vault.",
    "b is an agent's workspace. Not read, as a runtime loads them itself: SOUL.md.",
  ]);
  expect(section(text, "Reference")).toMatch(/Bread costs 4[\s\S]*second shop/);
  expect(section(text, "Long-term memory")).toContain("Ada founded us.");
  expect(section(text, "Daily notes")).toContain("Counted the flour.");
  expect(section(text, "Slack")).toContain("ada: The oven is mended.");
  expect(text).not.toMatch(/Be kind|Between us|boot-payload recall/);
  expect(Object.keys(place.tree())).toEqual(
    [".gitignore", ...before, "boot-payload.md", "boot-payload.stats.json"].sort(),
  );
});

test("the report shows the folders, the largest items and what did not fit", async () => {
  const place = folders({ ...manyNotes(60), "vault/Big/One.md": `---\npriority: high\n---\n${"word ".repeat(700)}` });
  const { stdout } = await place.from("vault", "--budget", "6,000");
  expect(stdout).toMatch(/^ {4}Big\/ +7\d\d /m);
  expect(stdout).toMatch(/The largest items.*\n +7\d\d +docs:Big\/One.md/);
  expect(stdout).toMatch(/To fit the budget of 6,000 tokens, .*\d+ items were only named/);
  const { sections, folders: parts, tokens } = JSON.parse(place.read("boot-payload.stats.json"));
  expect(tokens).toBeLessThanOrEqual(6000);
  expect(parts.filter((part) => part.section === "Reference").reduce((sum, part) => sum + part.tokens, 0)).toBe(
    sections[0].tokens,
  );
});

test("an export from years ago shows its last week, also as a .zip or inside the folder that unpacking made", async () => {
  const files = exported("2019-05-06T10:00Z");
  const zip = zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), {
    mtime: NOW,
  });
  const place = folders({ "old.zip": zip, ...below("outer/inner", files) });
  for (const given of ["old.zip", "outer"])
    expect(section((await place.from(given, "--stdout")).stdout, "Slack")).toContain("The oven is mended.");
});

test("a second run in the vault itself gives the same payload", async () => {
  const place = folders({ "A.md": "One." });
  await place.from(".");
  expect((await place.from(".")).stdout).toContain("unchanged: boot-payload.md");
});

test.each([
  [["gone"], "gone: it does not exist"],
  [["tmp"], "holds no markdown notes"],
  [["a", "--budget", "50"], "--budget is too small"],
  [["a/A.md"], "Give the folder"],
  [["a", "--output", "a/A.md"], "is not a payload"],
  [["b", "c"], "one at a time"],
  [["a", "--budget", "lots"], "not a number"],
  [["a", "--agent", "ops"], "uses no config"],
])("--from %j is refused, and nothing is written", async (args, hint) => {
  const place = folders({ "a/A.md": "Mine.", "b/MEMORY.md": "B.", "c/memory/C.md": "C." });
  const before = place.tree();
  expect(await place.from(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(hint) });
  expect(place.tree()).toEqual(before);
});

test.each([[["w"]], [["w", "w/notes"]]])("a vault inside a workspace keeps its own settings: %j", async (given) => {
  const place = folders({
    "w/MEMORY.md": "Ada founded us.",
    "w/Plan.md": "Open a second shop.",
    "w/TOOLS.md": "Use the oven.",
    "w/notes/.obsidian/app.json": '{ "userIgnoreFilters": ["Secret/"] }',
    "w/notes/Secret/Pay.md": "Bo earns 9.",
    "w/notes/Prices.md": "Bread costs 4. %% It should be 5. %%",
  });
  const { stdout } = await place.from(...given, "--stdout");
  expect([count(stdout, "Bread costs 4."), count(stdout, "second shop")]).toEqual([1, 1]);
  expect(stdout).not.toMatch(/Bo earns|should be 5|Use the oven/);
  expect(section(stdout, "Status")).toContain("loads them itself: TOOLS.md.");
});

test("a vault that has a memory folder keeps the notes that are named like a runtime's files", async () => {
  const place = folders({
    "v/.obsidian/app.json": "{}",
    "v/memory/Cards.md": "Review daily.",
    "v/skills/Juggling.md": "Start with two.",
    "v/TOOLS.md": "A saw.",
  });
  const { stdout } = await place.from("v", "--stdout");
  for (const text of ["Review daily.", "Start with two.", "A saw."]) expect(stdout).toContain(text);
});

test("a workspace that is wired for a config loses nothing under --from", async () => {
  const ops = team(
    { "ops/MEMORY.md": "Ada founded us.", "ops/CLAUDE.md": "@MEMORY.md" },
    { output: "ops/boot-payload.md" },
  );
  await ops.cli(["wire", "--runtime", "claude-code"]);
  expect((await ops.compile()).text).not.toContain("Ada founded us.");
  const { stdout } = await ops.cli(["compile", "--from", ".", "--stdout"], { cwd: ops.at("ops") });
  expect(stdout).toContain("Ada founded us.");
});

test("a payload that `recall` cannot search does not send the agent there", async () => {
  const place = folders(below("export", { ...exported(), ...exported("2026-01-05T10:00Z") }));
  const { stdout } = await place.from("export", "--stdout");
  expect(section(stdout, "Earlier")).toContain("The oven is mended.");
  expect(section(stdout, "Earlier")).not.toContain("recall");
});
