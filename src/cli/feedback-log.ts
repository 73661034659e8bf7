#!/usr/bin/env node
import path from "node:path";
import { UsageFault } from "../base/errors.ts";
import { type Author, appendFeedback, enclosingWorkspace, type NewEntry } from "../sources/feedback/append.ts";
import { FEEDBACK_TYPES } from "../sources/feedback/entry.ts";
import { isRandomId } from "../sources/feedback/retired.ts";
import { type CommonFlags, describe, main, parseNow, report, setUpAgent } from "./program.ts";

interface Flags extends CommonFlags, NewEntry {
  agent?: string;
  workspace?: string;
}

/** Loading a config takes longer than all the rest, so it is the last resort. */
async function authorOf(flags: Flags): Promise<Author> {
  const { agent } = flags;
  const fromEnvironment = process.env.BOOT_PAYLOAD_WORKSPACE || undefined;
  const at = (workspace: string): Author => ({
    workspace: path.resolve(workspace),
    name: agent ?? path.basename(path.resolve(workspace)),
  });
  if (flags.workspace !== undefined) return at(flags.workspace);
  const implied = fromEnvironment ?? enclosingWorkspace(process.cwd());
  if (agent === undefined) {
    if (implied) return at(implied);
    throw new UsageFault(
      "Whose feedback is this? Pass --workspace DIR or --agent NAME, set BOOT_PAYLOAD_WORKSPACE, or run inside a workspace.",
    );
  }
  const hasConfig = flags.config ?? (await import("../config/read.ts")).lookForConfig();
  if (implied && !hasConfig) return at(implied);
  return (await setUpAgent({ ...flags, agent })).agent;
}

/** Only a warning: the entry is worth keeping, and a random id may be in another agent's log. */
async function checkKnown(id: string, author: Author): Promise<void> {
  const { entries } = (await import("../sources/feedback/read.ts")).readFeedback(author, "UTC");
  if (entries.some((entry) => entry.id === id)) return;
  const outcome = isRandomId(id) ? "Unless it is another agent's, nothing is retired." : "Nothing is retired.";
  process.stderr.write(`feedback-log: this log has no entry ${id}. ${outcome}\n`);
}

void main("feedback-log", (program) => {
  describe(program, {
    summary: "Append one entry to an agent's feedback log, and print its id.",
    example:
      'feedback-log --type preference_correction --summary "The kickoff moved to 23 March." --replaces "Kickoff is on 16 March"',
    timed: true,
    reports: true,
  })
    .requiredOption("--type <type>", FEEDBACK_TYPES.join(", "))
    .requiredOption("--summary <text>", "what to remember, in one sentence")
    .option("--detail <text>", "the context")
    .option("--channel <name>", "the channel or topic that it concerns")
    .option("--replaces <text>", "old wording, to be marked as superseded wherever it still stands")
    .option("--supersedes <id>", "an earlier entry to retire")
    .option("--agent <name>", "the agent, as the config names it")
    .option("--workspace <dir>", "the agent's folder (default: BOOT_PAYLOAD_WORKSPACE, else the one around here)")
    .action(async (flags: Flags) => {
      const zone = flags.now === undefined ? "UTC" : (await import("../base/time/zone.ts")).systemZone();
      const author = await authorOf(flags);
      if (flags.supersedes) await checkKnown(flags.supersedes, author);
      const entry = appendFeedback(flags, author, (await parseNow(flags.now, zone)) ?? Date.now());
      report(flags, entry, () => [entry.id]);
    });
});
