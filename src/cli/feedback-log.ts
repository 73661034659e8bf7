#!/usr/bin/env node
import path from "node:path";
import { UsageFault } from "../base/errors.ts";
import { decode } from "../base/text/decode.ts";
import { createRedact } from "../clean/redact.ts";
import { hereDocument } from "../payload/how-to-log.ts";
import { type Author, appendFeedback, enclosingWorkspace, type NewEntry } from "../sources/feedback/append.ts";
import { FEEDBACK_TYPES } from "../sources/feedback/entry.ts";
import { eatenAmountIn, parseEntry, parseShare } from "../sources/feedback/input.ts";
import { isRandomId } from "../sources/feedback/retired.ts";
import { type CommonFlags, describe, main, parseNow, report, setUpAgent } from "./program.ts";
import { readStdin } from "./stdin.ts";

interface Flags extends CommonFlags, Partial<NewEntry> {
  stdin?: boolean;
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
  if (implied && agent === undefined) return at(implied);
  const hasConfig = flags.config ?? (await import("../config/read.ts")).lookForConfig();
  if (implied && !hasConfig) return at(implied);
  if (!hasConfig && agent === undefined) {
    throw new UsageFault(
      "Whose feedback is this? Pass --workspace DIR or --agent NAME, set BOOT_PAYLOAD_WORKSPACE, or run inside a workspace.",
    );
  }
  return (await setUpAgent(flags)).agent;
}

/** Only a warning: the entry is worth keeping, and a random id may be in another agent's log. */
async function checkKnown(id: string, author: Author): Promise<void> {
  const { entries } = (await import("../sources/feedback/read.ts")).readFeedback([author], "UTC");
  if (entries.some((entry) => entry.id === id)) return;
  const outcome = isRandomId(id) ? "Unless it is another agent's, nothing is retired." : "Nothing is retired.";
  process.stderr.write(`feedback-log: this log has no entry ${id}. ${outcome}\n`);
}

async function entryOnStdin(): Promise<Partial<NewEntry>> {
  const { text, malformed } = decode(await readStdin());
  if (malformed) throw new UsageFault("stdin is not UTF-8, and nothing was logged. Convert it, as with iconv.");
  return parseEntry(text);
}

const DEFAULT_SUMMARIES = new Map<string | undefined, string>([
  ["unflag", "The note is sound."],
  ["withdraw", "That entry is taken back."],
]);

async function entryOf(flags: Flags): Promise<NewEntry> {
  const given = { ...flags, ...(flags.stdin && (await entryOnStdin())) };
  const { type, summary = DEFAULT_SUMMARIES.get(type), ...rest } = given;
  if (type !== undefined && summary !== undefined) return { ...rest, type, summary };
  const missing = type === undefined ? "type" : "summary";
  const wanted = flags.stdin ? `"${missing}"` : `--${missing}`;
  throw new UsageFault(`${wanted} is required, and nothing was logged. For example:\n${hereDocument()}`);
}

/** The entry is logged all the same, as this is a guess. */
function warnOfEatenAmount(flags: Flags, { type, id }: NewEntry & { id: string }): void {
  const place = eatenAmountIn(flags);
  if (place === undefined) return;
  const again = `{"type": "${type}", "summary": "the text with its amount", "supersedes": "${id}"}`;
  process.stderr.write(
    `feedback-log: warning: the shell may have eaten an amount in "${createRedact()(place)}". In double quotes, $4,500 becomes ,500.
If it did, log the entry again like this, with any other fields that it had:\n${hereDocument(undefined, again)}\n`,
  );
}

void main("feedback-log", (program) => {
  describe(program, {
    summary: "Append one entry to an agent's feedback log, and print its id.",
    example: hereDocument(
      "feedback-log --stdin",
      '{"type": "preference_correction", "summary": "The retainer is $4,500.", "replaces": "retainer is $4,000"}',
    ),
    timed: true,
    reports: true,
  })
    .option("--stdin", "read the next ten as one JSON object, so that no shell alters them")
    .option("--type <type>", `${FEEDBACK_TYPES.join(", ")} (required)`)
    .option("--summary <text>", "what to remember, or the reason for a flag, in one sentence (required)")
    .option("--detail <text>", "the context")
    .option("--channel <name>", "the Slack channel that it concerns, or a medium such as email")
    .option("--replaces <text>", "old wording, to be marked as superseded where it still stands")
    .option("--supersedes <id>", "an earlier entry to retire, or for a withdraw to take back")
    .option("--note <path>", "the note that a flag or an unflag is about, or the only one that --replaces corrects")
    .option("--subject <text>", "what a fact is about, such as a client or a note's title")
    .option("--until <day>", "the last day on which a fact holds, as 2026-03-31")
    .option("--share [true|false]", "whether other agents see it, detail and all (default: by its type)", parseShare)
    .option("--agent <name>", "the agent, as the config names it")
    .option("--workspace <dir>", "the agent's folder (default: BOOT_PAYLOAD_WORKSPACE, else the one around here)")
    .action(async (flags: Flags) => {
      const zone = flags.now === undefined ? "UTC" : (await import("../base/time/zone.ts")).systemZone();
      const given = await entryOf(flags);
      const author = await authorOf(flags);
      if (given.supersedes) await checkKnown(given.supersedes, author);
      const entry = appendFeedback(given, author, (await parseNow(flags.now, zone)) ?? Date.now());
      warnOfEatenAmount(flags, entry);
      report(flags, entry, () => [entry.id]);
    });
});
