import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const TIME_LIMIT_MS = 30_000;

export function isInRepository(folder: string): boolean {
  // In a work tree or a submodule, .git is a file.
  const git = path.join(folder, ".git");
  if (fs.existsSync(git) && (fs.existsSync(path.join(git, "HEAD")) || fs.statSync(git).isFile())) return true;
  return path.dirname(folder) !== folder && isInRepository(path.dirname(folder));
}

/** What git prints, or undefined when it is missing or fails. An agent may be able to edit a repository's config, so git may run nothing. */
export function git(root: string, ...args: string[]): string | undefined {
  const settings = ["core.fsmonitor=false", "log.showSignature=false", "protocol.allow=never"].flatMap((setting) => [
    "-c",
    setting,
  ]);
  const { PATH, HOME } = process.env;
  const { status, stdout } = spawnSync("git", [...settings, "--no-pager", ...args], {
    cwd: root,
    env: { PATH, HOME, GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "" },
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    timeout: TIME_LIMIT_MS,
    maxBuffer: 128 * 1024 * 1024,
  });
  return status === 0 ? stdout : undefined;
}
