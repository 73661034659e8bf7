import path from "node:path";
import type { Command } from "commander";
import { UsageFault } from "../../base/errors.ts";
import { type AgentFlags, type CommonFlags, describe, print, repeated, report, setUp, setUpAgent } from "../program.ts";

const MOST_WARNINGS_LOGGED = 20;

interface CompileFlags extends CommonFlags {
  agent?: string[];
  dryRun?: boolean;
  stdout?: boolean;
  light?: boolean;
  offline?: boolean;
}

async function runCompile(flags: CompileFlags): Promise<void> {
  if (flags.stdout && flags.json) throw new UsageFault("--stdout and --json both print to stdout. Choose one.");
  const { config, now } = await setUp(flags);
  const { compile, exitCodeOf } = await import("../../jobs/compile/compile.ts");
  const log = (await import("../log.ts")).createConsole(config.secrets);
  const { statsLines } = await import("../table.ts");
  const { light, offline } = flags;
  const dryRun = flags.dryRun || flags.stdout;
  const compiled = await compile(config, { agents: flags.agent, now, dryRun, light, offline, progress: log.progress });
  log.progress("");

  const agents = compiled.payloads.map(({ stats }) => stats);
  for (const { agent, stale, warnings } of agents) {
    for (const { source, message } of stale) log.error({ agent, source }, `${source}: ${message}`);
    for (const { source, path: file, message } of warnings
      .filter(({ source }) => source !== "state")
      .slice(0, MOST_WARNINGS_LOGGED))
      log.warn({ agent, source }, `${file ?? source}: ${message}`);
  }
  for (const { agent, message } of compiled.failures) log.error({ agent }, message);
  for (const message of compiled.faults) log.warn({ source: "state" }, message);
  process.exitCode = exitCodeOf(compiled);

  if (flags.stdout) return print(compiled.payloads.map(({ bytes }) => bytes.toString()).join("\n"));
  report(flags, { agents, ...(compiled.failures.length > 0 && { failures: compiled.failures }) }, () =>
    agents.flatMap((stats) => {
      const near = path.relative(".", stats.output);
      const verb = !stats.changed ? "unchanged:" : dryRun ? "would write" : "wrote";
      return statsLines(stats, `${verb} ${near.startsWith("..") ? stats.output : near}`);
    }),
  );
}

async function runExplain(words: string[], flags: AgentFlags): Promise<void> {
  const { config, agent, now } = await setUpAgent(flags);
  const { explain } = await import("../../jobs/compile/explain.ts");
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
          `${id}: ${forms[form]} (${section}${wholeTokens ? `, ${tokens} of ${wholeTokens} tokens` : ""})`,
          `  ${why}${fix ? ` ${fix}` : ""}`,
          ...(rank ? [`  ${rank}`] : []),
        ])),
    ...(result.more > 0 ? [`… and ${result.more} more.`] : []),
  ]);
}

export function compileCommands(program: Command): void {
  describe(program.command("compile"), {
    summary: "Write each agent's payload and stats",
    example: "boot-payload compile --agent sales",
    timed: true,
    reports: true,
  })
    .option("--agent <name>", "only this agent; can be repeated", repeated)
    .option("--dry-run", "write nothing")
    .option("--stdout", "print the payload instead of writing it")
    .option("--light", "only summaries, the index and corrections, for small windows")
    .option("--offline", "make no Slack call; use what was last fetched")
    .action(runCompile);

  describe(program.command("explain"), {
    summary: "Show the largest items, or why a path or phrase is in or out",
    example: 'boot-payload explain --agent sales "Sales/Pricing.md"',
    timed: true,
    reports: true,
  })
    .requiredOption("--agent <name>", "whose payload")
    .argument("[text...]", "a path or a phrase")
    .action(runExplain);
}
