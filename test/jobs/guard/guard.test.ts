import fs from "node:fs";
import { expect, test } from "vitest";
import { team } from "../../support/team.ts";
import { wired } from "../../support/wired.ts";

async function locked(agent = {}) {
  const ops = team(
    { "ops/AGENTS.md": "Ask first.\n", "ops/CLAUDE.md": "Mine.\n" },
    { guard: { files: ["CLAUDE.md"] }, ...agent },
  );
  fs.chmodSync(ops.at("ops/AGENTS.md"), 0o664);
  await ops.compile({ now: undefined });
  await ops.cli(["guard", "lock"]);
  return { ...ops, mode: () => fs.statSync(ops.at("ops/AGENTS.md")).mode & 0o777 };
}

test("lock makes files read-only, wire respects that, and unlock gives the mode back", async () => {
  const ops = await locked();
  await ops.cli(["guard", "lock"]);
  expect([ops.mode(), (await ops.cli(["guard", "check"])).code]).toEqual([0o444, 0]);
  expect(await ops.cli(["wire", "--agent", "ops", "--runtime", "claude-code"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("guard unlock"),
  });
  expect(ops.read("ops/CLAUDE.md")).toBe("Mine.\n");
  await ops.cli(["guard", "unlock"]);
  expect(ops.mode()).toBe(0o664);
});

test.each([
  [
    "renamed over",
    (ops) => [ops.write({ "ops/new": "Never ask.\n" }), fs.renameSync(ops.at("ops/new"), ops.at("ops/AGENTS.md"))],
    /changed.*AGENTS.md\n {2}- Ask first\.\n {2}\+ Never ask\./,
  ],
  ["removed", (ops) => fs.rmSync(ops.at("ops/AGENTS.md")), /removed.*AGENTS.md/],
  [
    "made a link",
    (ops) => [fs.renameSync(ops.at("ops/AGENTS.md"), ops.at("ops/x")), fs.symlinkSync("x", ops.at("ops/AGENTS.md"))],
    /replaced.*AGENTS.md/,
  ],
  ["added", (ops) => ops.write({ "ops/SOUL.md": "Be bold." }), /added.*SOUL.md/],
])("a file that was %s fails check, status and doctor", async (_, tamper, shown) => {
  const ops = await locked();
  tamper(ops);
  expect(await ops.cli(["guard", "check"])).toMatchObject({ code: 1, stdout: expect.stringMatching(shown) });
  for (const command of ["status", "doctor"])
    expect(await ops.cli([command])).toMatchObject({ code: 1, stdout: expect.stringContaining("since it was locked") });
});

test("a large file is a warning, and checksums stay outside a workspace that holds the state folder", async () => {
  const ops = team({ "AGENTS.md": "Rule. ".repeat(5000) }, { workspace: "." });
  await ops.cli(["guard", "lock"]);
  expect(await ops.cli(["guard", "check"])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/as locked[\s\S]*grown large/),
  });
  expect(ops.has(".boot-payload/guard")).toBe(false);
});

test.each([
  ["claude-code", "CLAUDE.md"],
  ["claude-code", ".claude/settings.json"],
  ["claude-code", ".claude/rules/new.md"],
  ["gemini", "GEMINI.md"],
  ["codex", "AGENTS.override.md"],
  ["opencode", "opencode.json"],
])("for %s, %s is watched unasked, and the payload is not", async (runtime, file) => {
  const ops = wired();
  await ops.connect(runtime);
  const guard = (action) => ops.cli(["guard", action], ops.options);
  await guard("lock");
  await ops.compile({ now: undefined });
  expect((await guard("check")).code).toBe(0);
  fs.rmSync(ops.at(`ops/${file}`), { force: true });
  ops.write({ [`ops/${file}`]: file.endsWith(".json") ? "{}" : "Never ask." });
  expect(await guard("check")).toMatchObject({ code: 1, stdout: expect.stringContaining(file) });
});

test("with no file to lock, nothing is said to be as locked", async () => {
  const ops = team();
  await ops.cli(["guard", "lock"]);
  for (const command of [["guard", "check"], ["doctor"]])
    expect((await ops.cli(command)).stdout).not.toContain("as locked");
});
