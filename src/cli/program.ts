import { Command, CommanderError, Help } from "commander";
import { Fault, messageOf, UsageFault } from "../base/errors.ts";
import type { Agent, Config } from "../config/schema.ts";

export interface CommonFlags {
  config?: string;
  now?: string;
  json?: boolean;
}

export interface AgentFlags extends CommonFlags {
  agent?: string;
}

export interface Spec {
  summary: string;
  example: string;
  /** Whether it takes `--now`, and `--json`. */
  timed?: boolean;
  reports?: boolean;
  /** What `--config` means here, when it is not the usual. */
  config?: string;
  /** It only holds other commands, which take the flags. */
  group?: boolean;
}

/** Gives a command its description, its example and the common flags. */
export function describe(command: Command, { summary, example, timed, reports, config, group }: Spec): Command {
  command.description(summary).addHelpText("after", `\nExample:\n  ${example}`);
  if (group) return command;
  command.option(
    "--config <file>",
    config ?? "the config file (default: BOOT_PAYLOAD_CONFIG, else found here, above or in ~/.config/boot-payload)",
  );
  if (timed) command.option("--now <time>", "pin the clock, as an ISO time");
  if (reports) command.option("--json", "print JSON");
  return command;
}

export const WHOSE = "which agent (default: the only one, or this workspace's)";

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export async function parseNow(text: string | undefined, zone: string, flag = "--now"): Promise<number | undefined> {
  if (text === undefined) return undefined;
  const time = (await import("../base/time/parse.ts")).parseTime(text, zone);
  if (time === undefined) throw new UsageFault(`${flag}: "${text}" is not a time. Write it as 2026-03-12T09:00:00Z.`);
  return time;
}

/** The config and the pinned clock. Like all else that a command needs, they load only when it runs. */
export async function setUp(
  flags: CommonFlags & { dryRun?: boolean; stdout?: boolean },
): Promise<{ config: Config; now: number | undefined }> {
  const config = await (await import("../config/load.ts")).loadConfig(flags.config);
  if (!flags.dryRun && !flags.stdout) (await import("../jobs/renames.ts")).followRenames(config);
  // launchd has no time limit, and starts no run while one goes on.
  if (process.env.BOOT_PAYLOAD_SCHEDULED) {
    const { timeLimitSeconds } = await import("../jobs/schedule/jobs.ts");
    (await import("../base/time/watchdog.ts")).startWatchdog(timeLimitSeconds(config));
  }
  return { config, now: await parseNow(flags.now, config.timezone) };
}

export async function setUpAgent(
  flags: AgentFlags,
): Promise<{ config: Config; agent: Agent; now: number | undefined }> {
  const { config, now } = await setUp(flags);
  return { config, now, agent: (await import("../config/load.ts")).agentOrImplied(config, flags.agent) };
}

export const print = (text: string): void =>
  void process.stdout.write(text === "" || text.endsWith("\n") ? text : `${text}\n`);

export function report(flags: CommonFlags, result: object, lines: () => string[]): void {
  print(flags.json ? JSON.stringify(result, null, 2) : lines().join("\n"));
}

/** Logs a job's faults, and exits 1 when it has any. */
export async function conclude({ faults, warnings = [] }: { faults: string[]; warnings?: string[] }): Promise<void> {
  const log = (await import("./log.ts")).createConsole();
  for (const warning of warnings) log.warn({}, warning);
  for (const fault of faults) log.error({}, fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
}

/** Runs a program. Expected failures are printed plainly, with their exit code; only a bug gets a stack. */
export async function main(name: string, define: (program: Command) => void): Promise<void> {
  const program = new Command(name).exitOverride().showHelpAfterError("(--help shows the usage and an example)");
  program.configureHelp({
    optionDescription: (option) => `${new Help().optionDescription(option)}${option.mandatory ? " (required)" : ""}`,
  });
  // `| head` closes the pipe early, which is no failure.
  process.stdout.on("error", (error: NodeJS.ErrnoException) =>
    process.exit(error.code === "EPIPE" ? process.exitCode : 1),
  );
  define(program);
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      const expected = error instanceof Fault || !(error instanceof Error) || "syscall" in error;
      const { createRedact } = await import("../clean/redact.ts");
      process.stderr.write(`${name}: ${createRedact()(expected ? messageOf(error) : String(error.stack))}\n`);
      process.exitCode = error instanceof Fault ? error.exitCode : 1;
    }
  }
  // A library may have left a timer or a socket open.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  process.exit();
}
