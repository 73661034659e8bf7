import path from "node:path";
import { messageOf } from "../errors.ts";
import { withLock } from "./lock.ts";
import { readDisposable, writeState } from "./state.ts";

export interface JobResult {
  faults: string[];
  /** What `status` should pass on, as nobody reads a scheduled job's output. */
  notes?: string[];
}

export interface JobOptions {
  now?: number;
  dryRun?: boolean;
}

export interface LastRun extends JobResult {
  at: number;
  /** Whether a scheduler has ever run this job. */
  scheduled: boolean;
}

/** Units and the daemon set this variable for what they start. */
export const SCHEDULED = "BOOT_PAYLOAD_SCHEDULED";

const recordOf = (stateDir: string, job: string): string => path.join(stateDir, "jobs", `${job}.json`);

export const lastRunOf = (stateDir: string, job: string): LastRun | undefined =>
  readDisposable<LastRun>(recordOf(stateDir, job));

export function recordRun(stateDir: string, job: string, run: LastRun): void {
  writeState(
    recordOf(stateDir, job),
    { ...run, scheduled: run.scheduled || (lastRunOf(stateDir, job)?.scheduled ?? false) },
    { disposable: true },
  );
}

/** Runs a job under its lock, and records how it went. A dry run does neither. */
export function asJob<Result extends JobResult>(
  { stateDir }: { stateDir: string },
  job: string,
  { now, dryRun }: JobOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  if (dryRun) return work();
  const record = ({ faults, notes }: JobResult): void =>
    recordRun(stateDir, job, {
      at: now ?? Date.now(),
      faults,
      notes,
      scheduled: process.env[SCHEDULED] !== undefined,
    });
  return withLock(stateDir, job, async () => {
    const result = await work().catch((error: unknown) => {
      record({ faults: [messageOf(error)] });
      throw error;
    });
    record(result);
    return result;
  });
}
