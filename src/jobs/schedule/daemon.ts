import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { createTask, type ScheduledTask } from "node-cron";
import { Fault, messageOf } from "../../base/errors.ts";
import { holderOf, withLock } from "../../base/files/lock.ts";
import { readText } from "../../base/files/read.ts";
import { cronFields } from "../../base/time/cron.ts";
import { createRedact } from "../../clean/redact.ts";
import { loadConfig } from "../../config/load.ts";
import { jobsOf } from "./jobs.ts";
import type { Log } from "./log.ts";
import { createPlanner } from "./planner.ts";
import { type Loaded, supervise } from "./supervise.ts";
import type { Task } from "./work.ts";

export interface DaemonOptions {
  log: Log;
  stop: AbortSignal;
  watch?: boolean;
  clock?: () => number;
}

async function load(file: string): Promise<Loaded> {
  const text = readText(file);
  return { config: await loadConfig(file, text), text: text ?? "" };
}

/** Runs due jobs one after another. Whatever wakes it only calls `tick`. */
export async function createRunner(file: string, { log, stop, clock = Date.now }: DaemonOptions) {
  let loaded = await load(file);
  const planner = createPlanner();
  const reported = new Map<string, string>();
  const wanted = { look: false, reload: false, local: false };
  let running: Promise<void> | undefined;

  /** Logs only what differs from last time, so that months of the same outcome are one line. */
  function report(job: string, faults: string[]): void {
    const outcome = createRedact(loaded.config.secrets)(faults.join("\n"));
    if (reported.get(job) !== outcome) log[outcome ? "error" : "info"]({ job }, outcome || "ok");
    reported.set(job, outcome);
  }

  async function reload(): Promise<void> {
    const faults: string[] = [];
    try {
      loaded = await load(file);
      planner.reset();
    } catch (error) {
      faults.push(`The daemon goes on with the last good config. ${messageOf(error)}`);
    }
    report("config", faults);
  }

  async function run(task: Task): Promise<void> {
    const at = clock();
    const faults = await supervise(loaded, task, stop).catch((error) => [messageOf(error)]);
    if (!task.offline) planner.ran(task, at, faults.length > 0);
    if (!stop.aborted)
      report(
        [task.name, ...(task.agents?.length === loaded.config.agents.length ? [] : (task.agents ?? []))].join(" "),
        faults,
      );
  }

  async function drain(): Promise<void> {
    while (wanted.look && !stop.aborted) {
      const asked = { ...wanted };
      Object.assign(wanted, { look: false, reload: false, local: false });
      if (asked.reload) await reload();
      if (asked.local)
        await run({ name: "compile", agents: loaded.config.agents.map(({ name }) => name), offline: true });
      for (const task of planner.due(loaded.config, clock())) if (!stop.aborted) await run(task);
    }
  }

  return {
    config: () => loaded.config,
    tick(reason: "look" | "reload" | "local" = "look"): Promise<void> {
      Object.assign(wanted, { look: true, [reason]: true });
      running ??= drain().finally(() => {
        running = undefined;
      });
      return running;
    },
  };
}

/** Runs every job on its schedule until `stop`. */
export async function daemon(file: string, options: DaemonOptions): Promise<void> {
  const { log, stop } = options;
  const runner = await createRunner(file, options);
  const { stateDir } = runner.config();
  const other = holderOf(stateDir, "daemon");
  if (other) throw new Fault(`A daemon already runs for this config, as process ${other}. End it first.`);

  let ticker: ScheduledTask | undefined;
  let stopWatching: (() => Promise<void>) | undefined;
  /** node-cron drops the runs that it misses, so it only wakes us, and the planner says what is due. */
  async function arm(): Promise<void> {
    await Promise.all([ticker?.destroy(), stopWatching?.()]);
    if (stop.aborted) return;
    const config = runner.config();
    const bySecond = jobsOf(config).some(({ cron }) => cronFields(cron).second.some((second) => second !== 0));
    ticker = createTask(bySecond ? "* * * * * *" : "* * * * *", () => void runner.tick(), {
      timezone: "UTC",
      suppressMissedWarning: true,
    });
    await ticker.start();
    const failed = (error: unknown): void =>
      log.warn({ job: "watch" }, `Edits may wait for the schedule: ${messageOf(error)}`);
    if (options.watch)
      stopWatching = await (await import("./watch.ts")).watchSources(config, () => void runner.tick("local"), failed);
  }

  // Polling also sees an editor that replaces the file.
  const configFiles = [file, path.join(path.dirname(file), ".env")];
  let arming = arm();
  const edited = (now: fs.Stats, before: fs.Stats): void => {
    if (now.ctimeMs !== before.ctimeMs) arming = Promise.all([arming, runner.tick("reload")]).then(arm);
  };
  await withLock(stateDir, "daemon", async () => {
    for (const watched of configFiles) fs.watchFile(watched, { interval: 1000 }, edited);
    await arming;
    void runner.tick();
    if (!stop.aborted) await once(stop, "abort");
    for (const watched of configFiles) fs.unwatchFile(watched, edited);
    await Promise.all([arming.then(arm), runner.tick()]);
  });
}
