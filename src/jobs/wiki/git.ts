/** `--commit`. */

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Fault, UsageFault } from "../../base/errors.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";

function git(root: string, args: string[], files: string[] = []): { ok: boolean; output: string; said: string } {
  const input = files.map((file) => `${file}\0`).join("");
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    cwd: root,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return {
    ok: status === 0,
    output: stdout ?? "",
    said: shorten(oneLine(error?.message ?? `${stderr} ${stdout}`), 400),
  };
}

export function requireRepository(root: string): void {
  if (git(root, ["rev-parse", "--is-inside-work-tree"]).output.trim() !== "true")
    throw new UsageFault(
      `${root} is not in a git repository, and nothing was done. Run \`git init\` there, or leave out --commit.`,
    );
}

/** Commits these files, and nothing else that is changed or staged. Gives the commit's id, unless there was nothing to commit. */
export function commitFiles(root: string, files: string[], message: string): string | undefined {
  function run(args: string[], given?: string[]): string {
    const fromInput = given ? ["--pathspec-from-file=-", "--pathspec-file-nul"] : [];
    const { ok, output, said } = git(root, ["--literal-pathspecs", ...args, ...fromInput], given);
    if (!ok)
      throw new Fault(
        `The files in ${root} were changed, but git could not commit them. Mend that, and commit them yourself. It said: ${said}`,
      );
    return output;
  }
  const tracked = new Set(run(["ls-files", "-z"]).split("\0"));
  // The leading ./ keeps a name that starts with a colon from being read as a pattern.
  const ignored = new Set(
    git(
      root,
      ["check-ignore", "-z", "--stdin"],
      files.map((file) => `./${file}`),
    ).output.split("\0"),
  );
  const known = files.filter(
    (file) => tracked.has(file) || (fs.existsSync(path.join(root, file)) && !ignored.has(`./${file}`)),
  );
  if (known.length === 0) return undefined;
  run(["add", "--force"], known);
  const staged = new Set(run(["diff", "--cached", "--name-only", "--no-renames", "--relative", "-z"]).split("\0"));
  const changed = known.filter((file) => staged.has(file));
  if (changed.length === 0) return undefined;
  run(["commit", "--quiet", "--only", "--message", message], changed);
  return run(["rev-parse", "--short", "HEAD"]).trim();
}
