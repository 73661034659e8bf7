import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch, start, team } from "../support/team.ts";

// npm passes its own settings to scripts, and they would point a nested npm back at this checkout.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(?:config_(?:local_|global_)?prefix|package_|lifecycle_)/.test(name))
    .map((name) => [name, undefined]),
);

async function sh(cwd, command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd, env }).done;
  expect(code, stderr).toBe(0);
  return stdout;
}

/** The working tree as a repository of its own, without what git ignores. */
async function freshClone() {
  const dir = scratch();
  const files = (await sh(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files.filter((name) => name && fs.existsSync(path.join(ROOT, name))))
    fs.cpSync(path.join(ROOT, file), path.join(dir, file));
  await sh(
    dir,
    "sh",
    "-c",
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  return dir;
}

async function expectWorkingInstall(prefix) {
  const config =
    'import { defineConfig } from "boot-payload";\nexport default defineConfig({ agents: { ops: { workspace: "ops" as string } } });';
  const ops = team({ "agents.config.ts": config });
  await sh(
    ops.dir,
    `${prefix}/bin/feedback-log`,
    "--agent",
    "ops",
    "--type",
    "session_close",
    "--summary",
    "It installs.",
  );
  expect(await sh(ops.dir, `${prefix}/bin/boot-payload`, "compile", "--stdout")).toContain("It installs.");
}

test("npm start works in a fresh clone and leaves git clean, and its tarball installs", async () => {
  const [clone, prefix] = [await freshClone(), scratch()];
  expect(await sh(clone, "npm", "start")).toContain("examples/agents/sales/memory/boot-payload.md");
  const [{ filename }] = JSON.parse(await sh(clone, "npm", "pack", "--json"));
  expect(await sh(clone, "git", "status", "--porcelain")).toBe("");
  await sh(prefix, "npm", "install", "--global", "--prefix", prefix, path.join(clone, filename));
  await expectWorkingInstall(prefix);
});

test("it installs from a git URL", async () => {
  const [clone, prefix] = [await freshClone(), scratch()];
  await sh(prefix, "npm", "install", "--global", "--install-links", "--prefix", prefix, `git+file://${clone}`);
  await expectWorkingInstall(prefix);
});
