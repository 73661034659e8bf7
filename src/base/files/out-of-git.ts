/** Keeps what we write from being staged by `git add -A`. A user's own .gitignore is never changed. */

import fs from "node:fs";
import path from "node:path";
import { git, isInRepository } from "./git.ts";
import { realPath } from "./paths.ts";
import { readText } from "./read.ts";

const HEAD = "# boot-payload keeps these private files out of git.";
/** What a killed writer may leave. */
const TEMPORARY = ".*.boot-payload-tmp";

const escaped = (name: string): string => name.replace(/[\\*?[ ]/g, "\\$&");
const patternsFor = (file: string): string[] => [`/${escaped(path.basename(file))}`, `/${TEMPORARY}`];
const linesIn = (file: string): string[] => (readText(file) ?? "").split(/\r?\n/);

function addLines(file: string, wanted: string[]): void {
  const present = linesIn(file);
  const missing = [HEAD, ...wanted].filter((line) => !present.includes(line));
  if (missing.length === 0) return;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.appendFileSync(file, `${present.at(-1) ? "\n" : ""}${missing.join("\n")}\n`);
}

/** Makes a folder that holds only private data, and so ignores itself. */
export function makePrivateFolder(folder: string): void {
  const file = path.join(folder, ".gitignore");
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!fs.existsSync(file)) fs.writeFileSync(file, "*\n", { mode: 0o600 });
}

/** Has git ignore a file of ours in a folder that is the user's: by a .gitignore of our own or, beside the user's, in the repository's local list. */
export function keepOutOfGit(ours: string): void {
  const folder = path.dirname(ours);
  const file = path.join(folder, ".gitignore");
  const patterns = patternsFor(ours);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && linesIn(file)[0] === HEAD)) addLines(file, ["/.gitignore", ...patterns]);
  else if (linesIn(file)[0] !== "*" && isInRepository(realPath(folder))) {
    const [prefix = "", list] =
      git(folder, "rev-parse", "--show-prefix", "--git-path", "info/exclude")?.split("\n") ?? [];
    const above = escaped(`/${prefix}`.slice(0, -1));
    if (list)
      addLines(
        path.resolve(folder, list),
        patterns.map((pattern) => above + pattern),
      );
  }
}

/** For a file that is removed: takes away our .gitignore beside it, if that was for it alone. */
export function stopIgnoring(removed: string): void {
  const file = path.join(path.dirname(removed), ".gitignore");
  const own = [HEAD, "/.gitignore", ...patternsFor(removed), ""];
  if (readText(file) === own.join("\n")) fs.rmSync(file);
}

/** Of a file, or of the files in a folder: those that git tracks, and those that `git add -A` would take. */
export function exposedToGit(place: string): { tracked: string[]; unignored: string[] } {
  const folder = path.dirname(place);
  const list = (...flags: string[]): string[] =>
    fs.existsSync(folder) && isInRepository(realPath(folder))
      ? (git(folder, "--literal-pathspecs", "ls-files", "-z", ...flags, "--", path.basename(place)) ?? "")
          .split("\0")
          .filter(Boolean)
      : [];
  return { tracked: list("--cached"), unignored: list("--others", "--exclude-standard") };
}
