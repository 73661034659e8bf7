import { type Command, Option } from "commander";
import { Fault, UsageFault } from "../../../base/errors.ts";
import { type CommonFlags, conclude, describe, print, repeated, report, setUp } from "../../program.ts";
import { decisionRows, NEXT_COMPILE, planLines, row, unmendedRow, usageRow } from "./lines.ts";

interface Flags extends CommonFlags {
  dryRun?: boolean;
  accept?: string[];
  reject?: string[];
  apply?: string[];
  yes?: boolean;
}

const mayAsk = ({ json, yes, dryRun }: Flags): boolean =>
  process.stdin.isTTY && process.stdout.isTTY && !json && !yes && !dryRun;

async function runDecision(flags: Flags): Promise<void> {
  const { config, now } = await setUp(flags);
  const { accept = [], reject = [] } = flags;
  const decided = await (await import("../../../jobs/review/decide.ts")).decide(config, { accept, reject, now });
  report(flags, decided, () => [...decisionRows(decided), NEXT_COMPILE]);
}

async function confirm(): Promise<boolean> {
  const { isYes, withTerminal } = await import("../../ask.ts");
  return isYes(await withTerminal("Nothing was changed.", (ask) => ask("Make this change? (yes or no)", "no")));
}

async function runApply([id = "", another]: string[], flags: Flags): Promise<void> {
  if (another) throw new UsageFault("Nothing was changed. Give --apply once, so that each change can be read.");
  const { config, now } = await setUp(flags);
  const { apply, planToApply } = await import("../../../jobs/review/apply/apply.ts");
  const plan = await planToApply(config, id, now);
  const { diffs, refused, isPrivate } = plan;
  if (diffs.length === 0)
    throw new Fault(
      `Nothing was changed. ${refused.join(" ")}${plan.isSuggestion ? " `--accept` marks the line instead." : ""}`,
    );
  if (!flags.json) print(planLines(plan).join("\n"));
  if (flags.dryRun || (mayAsk(flags) && !(await confirm())))
    return report(flags, { accepted: [], rejected: [], mended: [], diffs, refused, isPrivate }, () => [
      "Nothing was changed.",
    ]);
  const applied = await apply(config, plan, now);
  report(flags, { ...applied, diffs, refused, isPrivate }, () => [...decisionRows(applied), NEXT_COMPILE]);
  if (refused.length > 0) process.exitCode = 1;
}

async function runReview(flags: Flags): Promise<void> {
  if (flags.apply !== undefined) return runApply(flags.apply, flags);
  if (flags.accept || flags.reject) return runDecision(flags);
  const { config, now } = await setUp(flags);
  const [{ review, silenceNote }, { DECIDE, suggestionLines }] = await Promise.all([
    import("../../../jobs/review/review.ts"),
    import("../../table.ts"),
  ]);
  const { notes: _, ...result } = await review(config, { now, dryRun: flags.dryRun });
  await conclude(result);
  const actions = [
    ...result.applied.map(({ agent, line, file }) => row("applied", `${agent}: ${line.slice(2)}`, file)),
    ...result.proposed.map(({ agent, rule, file }) => row("proposed", `${agent}: ${rule}`, file)),
    ...result.flagged.map(({ text }) => row("flagged", text)),
    ...result.silent.map((agent) => row("silent", silenceNote(agent))),
  ];
  const waiting = [
    ...result.found.map((found) => row("outdated?", ...suggestionLines(found, config.timezone))),
    ...(result.found.length > 0 ? [DECIDE] : []),
    ...result.unmended.map(unmendedRow),
    ...(result.unmended.length > 0 ? ["Mend them with `boot-payload review --apply ID`."] : []),
  ];
  const walks = mayAsk(flags) && waiting.length > 0;
  report(flags, result, () => [
    ...(actions.length > 0 ? actions : ["No new feedback to act on."]),
    ...(walks ? [] : waiting),
    ...(result.model ? [usageRow(result.model)] : []),
    ...(flags.dryRun && actions.length > 0 ? ["A dry run: nothing was changed."] : []),
  ]);
  if (walks) await (await import("./walk.ts")).walk(result, config, now);
}

export function reviewCommand(program: Command): void {
  describe(program.command("review"), {
    summary: "Act on new feedback, find facts, and go through the lines of notes that may be outdated",
    example: "boot-payload review --apply po_1a2b3c4d",
    timed: true,
    reports: true,
  })
    .addOption(
      new Option("--dry-run", "change nothing, post nothing and call no model").conflicts(["accept", "reject"]),
    )
    .option("--accept <id>", "log a listed line as a correction, and do nothing else; repeatable", repeated)
    .option("--reject <id>", "dismiss a listed line for good, and do nothing else; repeatable", repeated)
    .addOption(
      new Option("--apply <id>", "mend the note of a listed line, which is accepted too, or of a correction")
        .argParser(repeated)
        .conflicts(["accept", "reject"]),
    )
    .option("-y, --yes", "ask nothing, even on a terminal")
    .action(runReview);
}
