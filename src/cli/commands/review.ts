import { type Command, Option } from "commander";
import { formatNumber, plural } from "../../base/text/strings.ts";
import type { Review } from "../../jobs/review/review.ts";
import { type CommonFlags, conclude, describe, repeated, report, setUp } from "../program.ts";

type ReviewFlags = CommonFlags & { dryRun?: boolean; accept?: string[]; reject?: string[] };

const row = (label: string, ...lines: string[]): string =>
  `${label.padEnd(10)}${lines.join("\n").replaceAll("\n", `\n${" ".repeat(10)}`)}`;

function usageLine({ asked, dropped, inputTokens, outputTokens, requests }: NonNullable<Review["model"]>): string {
  const tokens = `${formatNumber(inputTokens + outputTokens)} tokens in ${plural(requests, "request")}`;
  const invented = dropped > 0 ? ` Dropped ${plural(dropped, "claim")} whose quotations did not hold.` : "";
  return row("model", `Asked about ${plural(asked, "message")}, with ${tokens}.${invented}`);
}

async function runDecision(flags: ReviewFlags): Promise<void> {
  const { config, now } = await setUp(flags);
  const { accept = [], reject = [] } = flags;
  const decided = await (await import("../../jobs/review/decide.ts")).decide(config, { accept, reject, now });
  report(flags, decided, () => [
    ...decided.accepted.map(({ id, agent, entry, summary, path, marks }) =>
      row(
        "accepted",
        `${id}, as ${agent}'s correction ${entry}:`,
        summary,
        marks.length > 0
          ? `It marks the old words in ${marks.join(", ")}.`
          : `Mend ${path} by hand: its words are too common to be marked there alone.`,
      ),
    ),
    ...decided.rejected.map((id) => row("rejected", id)),
    "The next compile brings that into the payloads.",
  ]);
}

async function runReview(flags: ReviewFlags): Promise<void> {
  if (flags.accept || flags.reject) return runDecision(flags);
  const { config, now } = await setUp(flags);
  const [{ review, silenceNote }, { DECIDE, suggestionLines }] = await Promise.all([
    import("../../jobs/review/review.ts"),
    import("../table.ts"),
  ]);
  const { notes: _, ...result } = await review(config, { now, dryRun: flags.dryRun });
  await conclude(result);
  const actions = [
    ...result.applied.map(({ agent, line, file }) => row("applied", `${agent}: ${line.slice(2)}`, file)),
    ...result.proposed.map(({ agent, rule, file }) => row("proposed", `${agent}: ${rule}`, file)),
    ...result.flagged.map(({ text }) => row("flagged", text)),
    ...result.silent.map((agent) => row("silent", silenceNote(agent))),
  ];
  report(flags, result, () => [
    ...(actions.length > 0 ? actions : ["No new feedback to act on."]),
    ...result.found.map((found) => row("outdated?", ...suggestionLines(found, config.timezone))),
    ...(result.found.length > 0 ? [DECIDE] : []),
    ...(result.model ? [usageLine(result.model)] : []),
    ...(flags.dryRun && actions.length > 0 ? ["A dry run: nothing was changed."] : []),
  ]);
}

export function reviewCommand(program: Command): void {
  describe(program.command("review"), {
    summary: "Act on new feedback, and list the lines of notes that may be outdated",
    example: "boot-payload review --accept po_1a2b3c4d",
    timed: true,
    reports: true,
  })
    .addOption(
      new Option("--dry-run", "change nothing, post nothing and call no model").conflicts(["accept", "reject"]),
    )
    .option("--accept <id>", "log a listed line as a correction, and do nothing else; repeatable", repeated)
    .option("--reject <id>", "dismiss a listed line for good, and do nothing else; repeatable", repeated)
    .action(runReview);
}
