import path from "node:path";
import { exposedToGit } from "../../base/files/out-of-git.ts";
import { shellQuote } from "../../base/text/shell.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { ownFilesIn } from "../../sources/inbox/store.ts";
import { payloadFilesOf } from "../compile/payload-files.ts";
import { type Check, fail, warn } from "./check.ts";

/** Finds the private files that git tracks, or would stage. */
export function gitChecks({ file, stateDir, inbox }: Config, agents: Agent[]): Check[] {
  const places = [
    path.join(path.dirname(file), ".env"),
    stateDir,
    ...ownFilesIn(inbox.dir),
    ...agents.flatMap(payloadFilesOf),
  ];
  return places.flatMap((place) => {
    const { tracked, unignored } = exposedToGit(place);
    const untrack = `git -C ${shellQuote(path.dirname(place))} rm -r --cached -- ${shellQuote(path.basename(place))}`;
    if (tracked.length > 0)
      return [
        fail("git", `${place} is private, and is tracked by git. Old commits keep what it held.`, `Run: ${untrack}`),
      ];
    if (unignored.length === 0) return [];
    return [warn("git", `${place} is private, and git does not ignore it.`, "Add it to your .gitignore.")];
  });
}
