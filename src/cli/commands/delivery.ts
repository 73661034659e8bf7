import { Argument, type Command } from "commander";
import { UsageFault } from "../../errors.ts";
import type { HookJob } from "../../runtimes/hook.ts";
import type { WireOptions } from "../../runtimes/wire.ts";
import { type AgentFlags, type CommonFlags, describe, parseNow, print, report, setUpAgent } from "../program.ts";

async function runWire(flags: AgentFlags & WireOptions): Promise<void> {
  const { config, agent } = await setUpAgent(flags);
  const result = (await import("../../runtimes/wire.ts")).wire(config, agent, flags);
  report(flags, result, () => [
    ...result.changes.flatMap(({ action, file, what }) => [
      `${flags.dryRun ? "would " : ""}${action} ${file}`,
      ...what.map((line) => `  ${line}`),
    ]),
    ...(result.changes.length === 0 ? ["Nothing to change."] : []),
    ...result.remaining.map((step) => `Left for you: ${step}`),
  ]);
}

async function runPreflight(flags: AgentFlags): Promise<void> {
  const { config, agent, now = Date.now() } = await setUpAgent(flags);
  const { fault, stats, lines } = (await import("../../runtimes/preflight-agent.ts")).preflightAgent(
    agent,
    now,
    config.timezone,
  );
  process.exitCode = fault ? 1 : 0;
  const { compiledAt, stale, corrections } = stats ?? {};
  report(flags, { agent: agent.name, ok: !fault, ...fault, compiledAt, stale, corrections }, () => lines);
}

async function runHook(job: HookJob, flags: CommonFlags & { payload?: string; agent?: string }): Promise<void> {
  const { agent } = flags;
  const payload = flags.payload ?? (agent && (await setUpAgent({ ...flags, agent })).agent.output);
  if (!payload) throw new UsageFault("Pass --payload FILE or --agent NAME.");
  const { answerHook } = await import("../../runtimes/hook.ts");
  const { stdout, stderr, exitCode } = answerHook(job, payload, (await parseNow(flags.now, "UTC")) ?? Date.now());
  print(stdout);
  process.stderr.write(stderr);
  process.exitCode = exitCode;
}

export function deliveryCommands(program: Command): void {
  describe(program.command("wire"), {
    summary: "Make a runtime load an agent's payload whole",
    example: "boot-payload wire --agent sales --runtime claude-code",
    reports: true,
  })
    .requiredOption("--agent <name>", "whose payload")
    .requiredOption("--runtime <name>", "claude-code, codex, gemini or openclaw")
    .option("--strict", "block work on a missing, altered or old payload")
    .option("--dry-run", "show the changes and make none")
    .option("--remove", "restore what was there")
    .action(runWire);

  describe(program.command("preflight"), {
    summary: "Exit 1 when a payload is missing, altered or old",
    example: "boot-payload preflight --agent sales",
    timed: true,
    reports: true,
  })
    .requiredOption("--agent <name>", "whose payload")
    .action(runPreflight);

  describe(program.command("hook"), {
    summary: "Answer a runtime's hook; `wire` installs it",
    example: "boot-payload hook status --payload ~/agents/sales/memory/boot-payload.md",
    timed: true,
  })
    .addArgument(
      new Argument("<job>", "give the status, give the payload too, or exit 2 on a bad one").choices([
        "status",
        "payload",
        "gate",
      ]),
    )
    .option("--payload <file>", "the payload; no config is loaded")
    .option("--agent <name>", "or whose payload")
    .action(runHook);
}
