import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { codeOf, Fault, UsageFault } from "../../base/errors.ts";
import type { Check } from "../../jobs/doctor/check.ts";
import type { InitOptions } from "../../jobs/init/init.ts";
import { type CommonFlags, describe, repeated, report, setUp } from "../program.ts";

async function ask(flags: InitOptions): Promise<InitOptions> {
  const terminal = (await import("node:readline/promises")).createInterface({
    input: process.stdin,
    output: process.stderr,
  });
  const { resolvePath } = await import("../../base/files/paths.ts");
  const answer = async (question: string): Promise<string | undefined> =>
    (await terminal.question(question)).trim() || undefined;
  try {
    const agent = flags.agent ?? (flags.from ? undefined : await answer("The agent's name [assistant]: "));
    const workspace = flags.workspace ?? (flags.from ? undefined : await answer("Its workspace [a new folder]: "));
    let { vault } = flags;
    for (
      let question = "A vault or folder of notes [none]: ";
      vault === undefined || !existsSync(resolvePath(".", vault));
      question = `${vault} does not exist. Try again [none]: `
    ) {
      vault = await answer(question);
      if (vault === undefined) break;
    }
    return { ...flags, agent, workspace, vault };
  } catch (error) {
    throw codeOf(error) === "ABORT_ERR" ? new Fault("Cancelled. Nothing was written.") : error;
  } finally {
    terminal.close();
  }
}

async function runInit(folder: string, flags: CommonFlags & InitOptions & { yes?: boolean }): Promise<void> {
  const { init } = await import("../../jobs/init/init.ts");
  const result = init(folder, process.stdin.isTTY && !flags.yes && !flags.json ? await ask(flags) : flags);
  const { scaffoldLines } = await import("../table.ts");
  report(flags, result, () => [...scaffoldLines(result), "", ...result.next]);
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
    summary: "Write a config and a workspace; overwrites nothing",
    example: "boot-payload init ~/agents --agent sales --vault ~/Vault",
    reports: true,
    config: "the config file to write (default: agents.config.ts in the folder)",
  })
    .argument("[dir]", "where to set up", ".")
    .option("--agent <name>", "the agent's name (default: assistant)")
    .option("--workspace <dir>", "its workspace (default: a new folder)")
    .option("--vault <dir>", "a vault or folder of notes")
    .addOption(
      new Option("--from <runtime>", "take agents, workspaces and channels from its config").choices(["openclaw"]),
    )
    .addOption(new Option("--template <name>", "add starter notes").choices(["memory-wiki"]))
    .option("-y, --yes", "ask nothing")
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
