import type { Command } from "commander";
import type { WireRequest } from "../../runtimes/rewire.ts";
import { type AgentFlags, describe, report, setUp, setUpAgent, WHOSE } from "../program.ts";

async function runWire(flags: AgentFlags & WireRequest): Promise<void> {
  const { config } = await setUp(flags);
  const result = (await import("../../runtimes/rewire.ts")).rewire(config, flags);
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

export function deliveryCommands(program: Command): void {
  describe(program.command("wire"), {
    summary: "Make a runtime load an agent's payload whole",
    example: "boot-payload wire --agent sales --runtime claude-code",
    reports: true,
  })
    .option("--agent <name>", WHOSE)
    .option("--runtime <name>", "claude-code, codex, gemini, openclaw, pi or opencode (default: the agent's own)")
    .option("--strict", "block work on a missing, altered or old payload")
    .option("--dry-run", "show the changes and make none")
    .option("--remove", "restore what was there, also for an agent that the config no longer has")
    .action(runWire);

  describe(program.command("preflight"), {
    summary: "Exit 1 when a payload is missing, altered or old",
    example: "boot-payload preflight --agent sales",
    timed: true,
    reports: true,
  })
    .option("--agent <name>", WHOSE)
    .action(runPreflight);
}
