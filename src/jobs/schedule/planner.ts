import { lastRunOf } from "../../base/files/job-record.ts";
import { nextRun } from "../../base/time/cron.ts";
import { MINUTE } from "../../base/time/zone.ts";
import type { Config } from "../../config/schema.ts";
import { type Job, jobsOf } from "./jobs.ts";
import type { Task } from "./work.ts";

/** A failed job is tried again after this long, if its schedule does not come round first. */
const RETRY_AFTER = 30 * MINUTE;

/**
 * Decides what is due from when each job last ran, rather than from the present minute.
 * So a run that was missed in sleep or at a clock change happens once, at the next look.
 */
export interface Planner {
  due(config: Config, now: number): Task[];
  ran(task: Task, at: number, failed: boolean): void;
  /** Makes every compile due, as at the start. */
  reset(): void;
}

export function createPlanner(): Planner {
  const lastRuns = new Map<string, { at: number; failed: boolean }>();

  function stored({ name }: Job, { stateDir }: Config): { at: number; failed: boolean } | undefined {
    try {
      const last = lastRunOf(stateDir, name);
      return last && { at: last.at, failed: last.faults.length > 0 };
    } catch {
      // The job itself will report a record that cannot be read.
      return undefined;
    }
  }

  function isDue(job: Job, config: Config, now: number): boolean {
    return (job.agents?.map((agent) => `agent ${agent}`) ?? [job.name]).some((key) => {
      const last = lastRuns.get(key) ?? (job.agents ? undefined : stored(job, config));
      // A last run in the future means that the clock was set back.
      if (!last || last.at > now + MINUTE) return true;
      return now >= nextRun(job.cron, last.at, config.timezone) || (last.failed && now >= last.at + RETRY_AFTER);
    });
  }

  return {
    due(config, now) {
      const jobs = jobsOf(config).filter((job) => isDue(job, config, now));
      // Agents that are due together share one run, and so one read of each source.
      const agents = jobs.flatMap((job) => job.agents ?? []);
      const firstCompile = jobs.find((job) => job.agents);
      return jobs.flatMap((job) =>
        !job.agents ? [{ name: job.name }] : job === firstCompile ? [{ name: "compile", agents }] : [],
      );
    },
    ran({ name, agents }, at, failed) {
      for (const key of agents?.map((agent) => `agent ${agent}`) ?? [name]) lastRuns.set(key, { at, failed });
    },
    reset() {
      for (const key of lastRuns.keys()) if (key.startsWith("agent ")) lastRuns.delete(key);
    },
  };
}
