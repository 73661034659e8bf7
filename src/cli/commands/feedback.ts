import type { Command } from "commander";
import { type CommonFlags, conclude, describe, repeated, report, setUp } from "../program.ts";

type JobFlags = CommonFlags & { dryRun?: boolean };

async function runBrief(flags: JobFlags): Promise<void> {
  const { config, now } = await setUp(flags);
  const result = await (await import("../../jobs/brief/brief.ts")).brief(config, { now, dryRun: flags.dryRun });
  await conclude(result);
  const lines = result.briefings.map(({ channel, text }) => `For ${channel}:\n${text}\n`);
  report(flags, result, () => (lines.length > 0 ? lines : ["No briefing is due with anything new."]));
}

async function runGuard(action: "lock" | "unlock" | "check", flags: CommonFlags & { agent?: string[] }): Promise<void> {
  const { config } = await setUp(flags);
  const guard = await import("../../jobs/guard/guard.ts");
  const select = action === "unlock" ? guard.agentsToUnlock : (await import("../../config/load.ts")).selectAgents;
  const agents = select(config, flags.agent);
  const checks = agents.map((agent) => ({ agent: agent.name, ...guard.check(config, agent) }));
  const [drift, warnings] = [checks.flatMap((check) => check.drift), checks.flatMap((check) => check.warnings)];
  const driftLines = drift.flatMap(({ change, file, diff }) => [
    `${change} since the last lock: ${file}`,
    ...diff.map((line) => `  ${line}`),
  ]);
  if (action !== "check") {
    const files = agents.flatMap((agent) => guard[action](config, agent));
    report(flags, { files, drift }, () => [
      ...driftLines,
      ...(files.length > 0 ? files.map((file) => `${action}ed ${file}`) : [`No file to ${action}.`]),
    ]);
    return;
  }
  process.exitCode = drift.length > 0 ? 1 : 0;
  const states = checks
    .filter((check) => check.drift.length === 0)
    .map(({ agent, locked }) => `${agent}: ${locked ? "as locked" : "not locked; run `boot-payload guard lock`"}`);
  const unlocked = checks.filter(({ locked }) => !locked).map(({ agent }) => agent);
  report(flags, { ok: drift.length === 0, drift, warnings, unlocked }, () => [
    ...states,
    ...driftLines,
    ...warnings.map((warning) => `warning: ${warning}`),
  ]);
}

export function feedbackCommands(program: Command): void {
  describe(program.command("brief"), {
    summary: "Post the briefings that are due",
    example: "boot-payload brief --dry-run",
    timed: true,
    reports: true,
  })
    .option("--dry-run", "show them and post nothing")
    .action(runBrief);

  const guard = describe(program.command("guard"), {
    summary: "Notice when an agent's own rules are changed",
    example: "boot-payload guard lock",
    group: true,
  });
  const actions = {
    lock: "Make the files read-only and record them",
    unlock: "Make them writable again",
    check: "Exit 1 and show the difference when one has changed",
  };
  for (const action of ["lock", "unlock", "check"] as const) {
    describe(guard.command(action), {
      summary: actions[action],
      example: `boot-payload guard ${action} --agent sales`,
      reports: true,
    })
      .option("--agent <name>", "only this agent; can be repeated", repeated)
      .action((flags) => runGuard(action, flags));
  }
}
