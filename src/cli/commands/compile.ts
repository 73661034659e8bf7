import type { Command } from "commander";
import { UsageFault } from "../../base/errors.ts";
import type { Config } from "../../config/schema.ts";
import type { Recognised } from "../../jobs/compile/from-folders.ts";
import {
  type AgentFlags,
  type CommonFlags,
  describe,
  parseNow,
  print,
  repeated,
  report,
  setUp,
  setUpAgent,
  WHOSE,
} from "../program.ts";

interface CompileFlags extends CommonFlags {
  agent?: string[];
  dryRun?: boolean;
  stdout?: boolean;
  light?: boolean;
  offline?: boolean;
  from?: string[];
  output?: string;
  budget?: string;
}

/** `found` is what the folders of `--from` turned out to be. */
async function compileAndReport(
  config: Config,
  now: number | undefined,
  flags: CompileFlags,
  found?: Recognised[],
): Promise<void> {
  const { compile, exitCodeOf } = await import("../../jobs/compile/compile.ts");
  const { logTroubles, nearPath, statsLines } = await import("../compile-report.ts");
  const log = (await import("../log.ts")).createConsole(config.secrets);
  const { light, offline } = flags;
  const dryRun = flags.dryRun || flags.stdout;
  const compiled = await compile(config, { agents: flags.agent, now, dryRun, light, offline, progress: log.progress });
  log.progress("");
  logTroubles(compiled, log);
  process.exitCode = exitCodeOf(compiled);

  if (flags.stdout) return print(compiled.payloads.map(({ text }) => text).join("\n"));
  const agents = compiled.payloads.map(({ stats }) => stats);
  const from = found?.map(({ path, kind }) => ({ path, kind }));
  const { failures, expired } = compiled;
  const result = { agents, from, ...(failures.length > 0 && { failures }), ...(expired.length > 0 && { expired }) };
  report(flags, result, () => [
    ...(found ? [...found.map(({ path, says }) => `${nearPath(path)} is ${says}.`), ""] : []),
    ...agents.flatMap((stats) => statsLines(stats, { dryRun, detailed: found !== undefined })),
    ...(found && agents.length > 0
      ? ["To keep a payload up to date and give it to an agent, run `boot-payload init`."]
      : []),
  ]);
}

async function runCompile(flags: CompileFlags): Promise<void> {
  if (flags.stdout && flags.json) throw new UsageFault("--stdout and --json both print to stdout. Choose one.");
  if (flags.from) return runCompileFrom(flags.from, flags);
  if (flags.output !== undefined || flags.budget !== undefined)
    throw new UsageFault(
      "--output and --budget go with --from. With a config, set the agent's `output` or `budget` there.",
    );
  const { config, now } = await setUp(flags);
  await compileAndReport(config, now, flags);
}

async function runCompileFrom(folders: string[], flags: CompileFlags): Promise<void> {
  if (flags.config !== undefined || flags.agent)
    throw new UsageFault("--from uses no config. Leave out --config and --agent.");
  const budget = flags.budget === undefined ? undefined : Number(flags.budget.replace(/[,_]/g, ""));
  if (budget !== undefined && !(Number.isSafeInteger(budget) && budget > 0))
    throw new UsageFault(`--budget: "${flags.budget}" is not a number of tokens. Write it as 20000.`);
  const { withConfigFor } = await import("../../jobs/compile/from-folders.ts");
  const now = await parseNow(flags.now, (await import("../../base/time/zone.ts")).systemZone());
  const options = { output: flags.output, budget, dryRun: flags.dryRun || flags.stdout, now };
  await withConfigFor(folders, options, (config, found) => compileAndReport(config, now, flags, found));
}

/** A note that has a brief in one section and its text in another takes more than its own size. */
const sizeInWords = (tokens: number, whole = 0): string =>
  whole === 0 ? "" : tokens > whole ? `, ${tokens} tokens with its brief` : `, ${tokens} of ${whole} tokens`;

async function runExplain(words: string[], flags: AgentFlags): Promise<void> {
  const { config, agent, now } = await setUpAgent(flags);
  const { explain } = await import("../../jobs/compile/explain/explain.ts");
  const { table } = await import("../table.ts");
  const query = words.join(" ").trim() || undefined;
  const result = await explain(config, agent, query, now);
  const forms = {
    whole: "in, whole",
    brief: "in, as a brief",
    line: "only named",
    none: "left out",
  };
  report(flags, result, () => [
    ...(result.note ? [result.note] : []),
    ...(query === undefined
      ? [
          "The largest items, in tokens:",
          ...table(
            result.items.map(({ tokens, form, section, id }) => [String(tokens), form, section, id]),
            "  ",
          ),
        ]
      : result.items.flatMap(({ id, form, section, tokens, wholeTokens, why, rank, fix }) => [
          `${id}: ${forms[form]} (${section}${sizeInWords(tokens, wholeTokens)})`,
          `  ${why}${fix ? ` ${fix}` : ""}`,
          ...(rank ? [`  ${rank}`] : []),
        ])),
    ...(result.more > 0 ? [`… and ${result.more} more.`] : []),
  ]);
}

export function compileCommands(program: Command): void {
  describe(program.command("compile"), {
    summary: "Write each agent's payload; --from needs no config",
    example: "boot-payload compile --from ~/Vault ~/slack-export.zip",
    timed: true,
    reports: true,
  })
    .option("--agent <name>", "only this agent; can be repeated", repeated)
    .option("--from <dir...>", "use no config: read these vaults, a workspace and a Slack export")
    .option("--output <file>", "with --from: where to write (default: boot-payload.md here)")
    .option("--budget <tokens>", "with --from: the most tokens (default: 80000)")
    .option("--dry-run", "write nothing")
    .option("--stdout", "print the payload instead of writing it")
    .option("--light", "only summaries, the index and corrections, for small windows")
    .option("--offline", "ask no server and no connector; use what was last fetched")
    .showHelpAfterError("(Folders to read go after --from. --help shows the usage and an example.)")
    .action(runCompile);

  describe(program.command("explain"), {
    summary: "Show the largest items, or why a path or phrase is in or out",
    example: 'boot-payload explain --agent sales "Sales/Pricing.md"',
    timed: true,
    reports: true,
  })
    .option("--agent <name>", WHOSE)
    .argument("[text...]", "a path or a phrase")
    .action(runExplain);
}
