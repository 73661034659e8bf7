import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { ROOT, scratch, start } from "./team.ts";

// npm passes its own settings to scripts, and they would point a nested npm back at this checkout.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(?:config_(?:local_|global_)?prefix|package_|lifecycle_)/.test(name))
    .map((name) => [name, undefined]),
);

export async function sh(cwd, [command, ...args], more = {}) {
  const { code, stdout, stderr } = await start(command, args, { cwd, env: { ...env, ...more } }).done;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** The working tree as a repository of its own, without what git ignores. */
export async function freshClone() {
  const dir = scratch();
  const files = (await sh(ROOT, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"])).split("\0");
  for (const file of files.filter((name) => name && fs.existsSync(path.join(ROOT, name))))
    fs.cpSync(path.join(ROOT, file), path.join(dir, file));
  await sh(dir, [
    "sh",
    "-c",
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
  ]);
  return dir;
}
