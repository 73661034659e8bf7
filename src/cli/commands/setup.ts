import fs from "node:fs";
import path from "node:path";
import { type Command, Option } from "commander";
import { UsageFault } from "../../base/errors.ts";
import type { Check } from "../../jobs/doctor/check.ts";
import type { InitOptions } from "../../jobs/init/new-agent.ts";
import type { Stats } from "../../payload/stats.ts";
import { type CommonFlags, describe, repeated, report, setUp } from "../program.ts";

/** A source that fails here is named, and is no failure of `init`. */
async function firstCompile(file: string): Promise<Stats[]> {
  const { config } = await setUp({ config: file });
  const log = (await import("../log.ts")).createConsole(config.secrets);
  const compiled = await (await import("../../jobs/compile/compile.ts")).compile(config, {
    offline: !config.slack.export,
    progress: log.progress,
  });
  log.progress("");
  (await import("../compile-report.ts")).logTroubles(compiled, log);
  if (compiled.failures.length > 0) process.exitCode = 1;
  return compiled.payloads.map(({ stats }) => stats);
}

async function runInit(folder: string, flags: CommonFlags & InitOptions & { yes?: boolean }): Promise<void> {
  const { configFileFor, init } = await import("../../jobs/init/init.ts");
  const file = configFileFor(folder, flags.config);
  const asks = process.stdin.isTTY && !flags.yes && !flags.json && !fs.existsSync(file);
  const options = asks ? await (await import("../init-questions.ts")).askForInit(path.dirname(file), flags) : flags;
  const { config, ...result } = await init(folder, options);
  const agents = config ? await firstCompile(config) : [];
  const { scaffoldLines } = await import("../table.ts");
  const { statsLines } = await import("../compile-report.ts");
  report(flags, { ...result, agents }, () => [
    ...scaffoldLines(result),
    "",
    ...agents.flatMap((stats) => statsLines(stats)),
    ...result.notes.flatMap((note) => [note, ""]),
    ...result.next,
  ]);
}

async function runDoctor(flags: CommonFlags & { agent?: string[] }): Promise<void> {
  const { paint } = await import("../log.ts");
  const { fail, MEND } = await import("../../jobs/doctor/check.ts");
  const show = (result: { checks: Check[]; delivery: object[] }, exitCode: number): void => {
    const colours = { ok: "green", warn: "yellow", fail: "red" } as const;
    process.exitCode = result.checks.every(({ ok }) => ok) ? 0 : exitCode;
    report(flags, result, () =>
      result.checks.map(
        ({ status, name, message, fix }) =>
          `${paint(colours[status], status.padEnd(4))} ${name}: ${message}${fix ? `\n     fix: ${fix}` : ""}`,
      ),
    );
  };
  try {
    const { config, now } = await setUp(flags);
    const { selectAgents } = await import("../../config/load.ts");
    show(await (await import("../../jobs/doctor/doctor.ts")).doctor(config, selectAgents(config, flags.agent), now), 1);
  } catch (error) {
    if (!(error instanceof UsageFault)) throw error;
    show({ checks: [fail("config", error.message, MEND)], delivery: [] }, 2);
  }
}

export function setupCommands(program: Command): void {
  describe(program.command("init"), {
    summary: "Find your workspace and notes, write a config, and compile",
    example: "boot-payload init ~/agents --agent sales --vault ~/Vault",
    reports: true,
    config: "the config file to write (default: agents.config.ts in the folder)",
  })
    .argument("[dir]", "where to set up", ".")
    .option("--agent <name>", "the agent's name (default: assistant); beside a config, an agent to add")
    .option("--workspace <dir>", "its workspace (default: the folder if it is one, else a new one in it)")
    .option("--vault <dir>", "a vault or folder of notes")
    .option("--slack-export <path>", "a Slack export, as a folder or a .zip")
    .option("--runtime <name>", "the agent's runtime (default: the one in use)")
    .addOption(
      new Option("--from <runtime>", "take agents, workspaces and channels from its config").choices(["openclaw"]),
    )
    .addOption(
      new Option("--model <client>", "let the review send messages and notes to this client, to find facts").choices([
        "claude-code",
        "codex",
      ]),
    )
    .addOption(new Option("--template <name>", "add starter notes").choices(["memory-wiki"]))
    .option("-y, --yes", "ask nothing; a vault is then read only if you name it or set up in it")
    .action(runInit);

  describe(program.command("doctor"), {
    summary: "Check everything, with a fix for each fault",
    example: "boot-payload doctor",
    timed: true,
    reports: true,
  })
    .option("--agent <name>", "only this agent; can be repeated", repeated)
    .action(runDoctor);
}
