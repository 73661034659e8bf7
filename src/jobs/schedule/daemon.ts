import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { createTask, type ScheduledTask } from "node-cron";
import { Fault, messageOf } from "../../base/errors.ts";
import type { JobResult } from "../../base/files/job-record.ts";
import { holderOf, withLock } from "../../base/files/lock.ts";
import { listed, plural } from "../../base/text/strings.ts";
import { cronFields } from "../../base/time/cron.ts";
import { localClock } from "../../base/time/zone.ts";
import { createRedact } from "../../clean/redact.ts";
import { loadConfig } from "../../config/load.ts";
import { jobsInWords, jobsOf } from "./jobs.ts";
import type { Log } from "./log.ts";
import { createPlanner } from "./planner.ts";
import { supervise } from "./supervise.ts";
import type { Task } from "./work.ts";

export interface DaemonOptions {
  log: Log;
  stop: AbortSignal;
  watch?: boolean;
  clock?: () => number;
  /** Logs every compile, for a person who is watching. Otherwise only a change of outcome is logged. */
  isWatched?: boolean;
}

/** Runs due jobs one after another. Whatever wakes it only calls `tick`. */
export async function createRunner(file: string, { log, stop, clock = Date.now, isWatched }: DaemonOptions) {
  let config = await loadConfig(file, stop);
  const planner = createPlanner();
  const reported = new Map<string, string>();
  const wanted = { look: false, local: false };
  let running: Promise<void> | undefined;
  let reloading = new AbortController();
  stop.addEventListener("abort", () => reloading.abort());

  /** Logs only what differs from last time, so that months of the same outcome are one line. */
  function report(job: string, faults: string[], isOkSaid = false): void {
    const outcome = createRedact(config.secrets)(faults.join("\n"));
    if (reported.get(job) !== outcome && (outcome || !isOkSaid))
      log[outcome ? "error" : "info"]({ job }, outcome || "ok");
    reported.set(job, outcome);
  }

  /** Jobs go on meanwhile, with the last good config. A newer edit gives up on the one before. */
  async function reload(): Promise<void> {
    reloading.abort();
    reloading = new AbortController();
    const { signal } = reloading;
    const loaded = await loadConfig(file, signal).catch(messageOf);
    if (signal.aborted) return;
    if (typeof loaded === "string")
      return report("config", [`The daemon goes on with the last good config. ${loaded}`]);
    config = loaded;
    planner.reset();
    report("config", []);
  }

  async function run(task: Task): Promise<void> {
    const [at, used] = [clock(), config];
    const started = performance.now();
    const { faults, notes = [] } = await supervise(config, task, stop).catch(
      (error): JobResult => ({ faults: [messageOf(error)] }),
    );
    // The other jobs keep their notes for `status`.
    if (task.agents) for (const note of notes) log.info({ job: task.name }, note);
    // A run with the old config does not count for the new one.
    if (!task.offline && (config === used || !task.agents)) planner.ran(task, at, faults.length > 0);
    if (stop.aborted) return;
    const job = [task.name, ...(task.agents?.length === config.agents.length ? [] : (task.agents ?? []))].join(" ");
    const isTimed = isWatched && task.agents !== undefined;
    report(job, faults, isTimed);
    if (!isTimed) return;
    const took = `${((performance.now() - started) / 1000).toFixed(1)} s`;
    const outcome = faults.length > 0 ? `, with ${plural(faults.length, "fault")}` : "";
    const cause = task.offline ? " after an edit" : "";
    log.info(
      {},
      `${localClock(at, config.timezone)} compiled ${listed(task.agents ?? [])}${cause} in ${took}${outcome}`,
    );
  }

  async function drain(): Promise<void> {
    while (wanted.look && !stop.aborted) {
      const asked = { ...wanted };
      Object.assign(wanted, { look: false, local: false });
      if (asked.local) await run({ name: "compile", agents: config.agents.map(({ name }) => name), offline: true });
      for (const task of planner.due(config, clock())) if (!stop.aborted) await run(task);
    }
  }

  return {
    config: () => config,
    reload,
    tick(reason: "look" | "local" = "look"): Promise<void> {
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
  const { stop } = options;
  const runner = await createRunner(file, options).catch((error: unknown) => {
    if (!stop.aborted) throw error;
  });
  if (runner) await runUntilStopped(runner, file, options);
}

async function runUntilStopped(
  runner: Awaited<ReturnType<typeof createRunner>>,
  file: string,
  options: DaemonOptions,
): Promise<void> {
  const { log, stop } = options;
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
    if (now.ctimeMs === before.ctimeMs && now.size === before.size) return;
    arming = Promise.all([arming, runner.reload()]).then(arm);
    void arming.then(() => runner.tick());
  };
  await withLock(stateDir, "daemon", async () => {
    for (const watched of configFiles) fs.watchFile(watched, { interval: 1000 }, edited);
    await arming;
    const plan = [...jobsInWords(runner.config()), ...(options.watch ? ["compile after each local edit"] : [])];
    log.info({ job: "daemon" }, `With ${file}, until it is stopped, it will ${plan.join("; ")}. What is due runs now.`);
    void runner.tick();
    if (!stop.aborted) await once(stop, "abort");
    for (const watched of configFiles) fs.unwatchFile(watched, edited);
    await Promise.all([arming.then(arm), runner.tick()]);
  });
}
