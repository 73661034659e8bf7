import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { team } from "../support/team.ts";

const MAIL = ["inbox", "add", "--channel", "email", "--from", "Clinic", "--text", "Your PLUMRESULTS are in."];

const git = (ops, ...args) => execFileSync("git", args, { cwd: ops.dir, encoding: "utf8" });

function staged(ops) {
  git(ops, "add", "-A");
  return git(ops, "ls-files", "-z").split("\0").filter(Boolean);
}

test.each(["ops/memory/boot-payload.md", "ops/[draft] *load.md"])(
  "git add -A takes the user's files and none of ours, also in a repository made later (%s)",
  async (output) => {
    const ops = team({ "ops/memory/MEMORY.md": "Remember." }, { inbox: {}, output }, { stateDir: "state" });
    git(ops, "init", "-q");
    const own = staged(ops);
    fs.rmSync(ops.at(".git"), { recursive: true });
    await ops.cli(MAIL);
    await ops.cli(["compile"]);
    expect(ops.read(output)).toContain("PLUMRESULTS");
    git(ops, "init", "-q");
    expect(staged(ops)).toEqual(own);
  },
);

test("a user's own .gitignore and inbox folder stay as they are", async () => {
  const files = { "ops/memory/.gitignore": "*.bak", "inbox/Idea.txt": "Mine." };
  const ops = team(files, { inbox: {} });
  git(ops, "init", "-q");
  const own = staged(ops);
  await ops.cli(MAIL);
  await ops.cli(["compile"]);
  ops.write({ "inbox/Later.txt": "Mine too." });
  expect(staged(ops).sort()).toEqual([...own, "inbox/Later.txt"].sort());
  expect(ops.read("ops/memory/.gitignore")).toBe("*.bak");
});

test("doctor finds a payload that is tracked, and a .env that is not ignored", async () => {
  const ops = team({ ".env": "A=b" });
  git(ops, "init", "-q");
  await ops.cli(["compile"]);
  git(ops, "add", "-f", "ops/memory/boot-payload.md");
  const { stdout } = await ops.cli(["doctor", "--json"]);
  expect(JSON.parse(stdout).checks.filter(({ name }) => name === "git")).toMatchObject([
    { message: expect.stringMatching(/\.env is private, and git does not ignore it/) },
    {
      message: expect.stringMatching(/boot-payload.md is private, and is tracked/),
      fix: expect.stringContaining("rm -r --cached"),
    },
  ]);
});
