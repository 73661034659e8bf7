/** When each note under a root was committed. */

import path from "node:path";
import type { Cache } from "../../base/files/cache.ts";
import { git, isInRepository } from "../../base/files/git.ts";
import { realPath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { digest, quickHash } from "../../base/hash.ts";
import type { NoteEdit } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { composed } from "../../base/text/strings.ts";
import { TEXT_FILE } from "./scope.ts";

const MOST_COMMITS = 3000;
const MOST_EDITS_A_NOTE = 40;

/** Newest first, by the `quickHash` of each path: a private note's name may not be stored. */
export type Commits = Map<number, NoteEdit[]>;

/** Reads `git log --name-status -z`, newest first. A note that was moved keeps its history, and the move is no edit. */
function parseLog(log: string): Commits {
  const commits: Commits = new Map();
  const movedTo = new Map<string, string>();
  for (const commit of log.split("\x01").slice(1)) {
    const [seconds, ...fields] = commit.split("\0");
    const edited: string[] = [];
    for (let at = 0; at + 1 < fields.length; at += 2) {
      const [status, file] = [fields[at]?.trim() ?? "", composed(fields[at + 1] ?? "")];
      if (status.startsWith("R")) {
        const target = composed(fields[++at + 1] ?? "");
        movedTo.set(file, movedTo.get(target) ?? target);
      } else if (status !== "D" && TEXT_FILE.test(file)) edited.push(movedTo.get(file) ?? file);
    }
    for (const file of edited) {
      const edits = remember(commits, quickHash(file), (): NoteEdit[] => []);
      if (edits.length < MOST_EDITS_A_NOTE) edits.push([Number(seconds) * 1000, edited.length]);
    }
  }
  return commits;
}

export const NO_HISTORY =
  "its git history cannot be read, so its notes are ranked by their files' times. Install git, or run `git log` there to see why.";

const LOG_FLAGS = "--no-merges --no-ext-diff --no-textconv --relative --name-status -M100% -z --format=%x01%ct".split(
  " ",
);

/** Empty outside a repository, and undefined when git fails. The log is read again only when the history has changed. */
export function commitsUnder(root: string, cache: Cache): Commits | undefined {
  if (!isInRepository(realPath(root))) return new Map();
  const state = git(root, "rev-parse", "--show-prefix", "--git-path", "shallow", "HEAD");
  // A repository that has no commit yet has no HEAD either.
  if (!state) return git(root, "rev-list", "--all", "--max-count=1") === "" ? new Map() : undefined;
  const [, shallowFile = "", commit = ""] = state.split("\n");
  // Deepening a shallow clone adds commits, and leaves HEAD as it was.
  const basis = digest(state + readText(path.resolve(root, shallowFile)));
  const table = cache.table<Commits>("commits");
  const known = table.get(digest(root), basis);
  if (known) return known;
  const log = git(root, "log", `--max-count=${MOST_COMMITS}`, ...LOG_FLAGS, commit, "--", ".");
  return log === undefined ? undefined : table.set(digest(root), basis, parseLog(log));
}
