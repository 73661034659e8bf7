import { type Command, Option } from "commander";
import { type CommonFlags, describe, report, setUp } from "../program.ts";

interface ScheduleFlags extends CommonFlags {
  target?: "launchd" | "systemd";
  out?: string;
}

async function runDaemon(flags: CommonFlags & { watch?: boolean }): Promise<void> {
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stop.abort());
  const file = (await import("../../config/read.ts")).findConfig(flags.config);
  const log = (await import("../log.ts")).createConsole();
  await (await import("../../jobs/schedule/daemon.ts")).daemon(file, {
    log,
    stop: stop.signal,
    watch: flags.watch,
    isWatched: process.stderr.isTTY,
  });
}

async function runSchedule(action: "install" | "uninstall" | "print", flags: ScheduleFlags): Promise<void> {
  const { config } = await setUp(flags);
  const units = await import("../../jobs/schedule/units.ts");
  const target = flags.target ? units.TARGETS[flags.target] : units.nativeTarget();
  if (action === "print" && !flags.out) {
    const rendered = Object.entries(units.renderUnits(config, target)).map(([name, text]) => ({ name, text }));
    report(flags, { units: rendered }, () => rendered.map(({ name, text }) => `# ${name}\n${text}`));
    return;
  }
  const files =
    action === "print"
      ? units.writeUnits(units.renderUnits(config, target), flags.out ?? ".")
      : await units[action](config, target, flags.out);
  const advice =
    action === "install"
      ? [...(flags.out ? ["Nothing was started: load these units yourself."] : []), ...units.adviceFor(config, target)]
      : [];
  const lines = files.map((file) => `${action === "uninstall" ? "removed" : "wrote"} ${file}`);
  report(flags, { files, advice }, () => [
    ...(lines.length > 0 ? lines : ["No units of this config were there."]),
    ...advice,
  ]);
}

export function scheduleCommands(program: Command): void {
  describe(program.command("daemon"), {
    summary: "Run every job on its schedule, until stopped",
    example: "boot-payload daemon --watch",
  })
    .option("--watch", "also recompile after a local edit, with no Slack call")
    .action(runDaemon);

  const schedule = describe(program.command("schedule"), {
    summary: "Run the jobs from launchd or systemd",
    example: "boot-payload schedule install",
    group: true,
  });
  const actions = {
    install: "Write and start a unit for each job",
    uninstall: "Stop and delete the units",
    print: "Show the units",
  } as const;
  for (const action of ["install", "uninstall", "print"] as const) {
    describe(schedule.command(action), {
      summary: actions[action],
      example: `boot-payload schedule ${action} --target systemd`,
      reports: true,
    })
      .addOption(new Option("--target <scheduler>", "default: this system's").choices(["launchd", "systemd"]))
      .option("--out <dir>", "use this folder, and start or stop nothing")
      .action((flags: ScheduleFlags) => runSchedule(action, flags));
  }
}
