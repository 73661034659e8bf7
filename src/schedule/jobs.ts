import fs from "node:fs";
import path from "node:path";
import type { Config } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { groupBy } from "../lazy.ts";
import { listFolder } from "../store/files.ts";
import { withLock } from "../store/lock.ts";
import { readDisposable, writeState } from "../store/state.ts";

const LONGEST_LOG = 1024 * 1024;

/** Something that runs on a schedule, under the daemon or as a unit. */
export interface Job {
  name: string;
  cron: string;
  /** The config key that holds `cron`. */
  key: string;
  /** Its command line, after the program. */
  args: string[];
  /** For a compile: whose. */
  agents?: string[];
}

export function jobsOf({ agents, schedule, slack, inbox }: Config): Job[] {
  const groups = groupBy(agents, (agent) => (agent.schedule === schedule.compile ? undefined : agent));
  const compiles = [...groups].map(([own, members]): Job => {
    const names = members.map(({ name }) => name);
    // With no names in its command, a unit also serves agents that are added later.
    const args = [
      "compile",
      ...(names.length < agents.length || own ? names.flatMap((name) => ["--agent", name]) : []),
    ];
    if (!own) return { name: "compile", cron: schedule.compile, key: "schedule.compile", args, agents: names };
    const safe = own.name.replace(/[^\w-]/gu, (char) => `_${char.codePointAt(0)?.toString(16)}`);
    return { name: `compile-${safe}`, cron: own.schedule, key: `agents.${own.name}.schedule`, args, agents: names };
  });
  const other = (name: "review" | "brief" | "inbox", ...args: string[]): Job => ({
    name,
    cron: schedule[name],
    key: `schedule.${name}`,
    args: [name, ...args],
  });
  const canBrief = !slack.export && agents.some((agent) => agent.slack.channels.length > 0);
  // The inbox goes first, so that a compile that is due with it has the new mail.
  return [
    ...(inbox.accounts.length > 0 ? [other("inbox", "sync")] : []),
    ...compiles,
    other("review"),
    ...(canBrief ? [other("brief")] : []),
  ];
}

/** How long a job may run before it counts as hung. */
export const patienceSeconds = ({ slack, inbox }: Config): number =>
  Math.ceil(2 * Math.max(...[slack, ...inbox.accounts].map(({ deadlineSeconds }) => deadlineSeconds)) + 60);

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
  config: Config,
  job: string,
  { now, dryRun }: JobOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  if (dryRun) return work();
  const record = ({ faults, notes }: JobResult): void =>
    recordRun(config.stateDir, job, {
      at: now ?? Date.now(),
      faults,
      notes,
      scheduled: process.env[SCHEDULED] !== undefined,
    });
  return withLock(config.stateDir, job, async () => {
    const result = await work().catch((error: unknown) => {
      record({ faults: [messageOf(error)] });
      throw error;
    });
    record(result);
    return result;
  });
}

export const logFolder = (stateDir: string): string => path.join(stateDir, "logs");

/** launchd appends to its logs for ever. It holds them open, so they are cut in place. */
export function trimLogs(stateDir: string): void {
  for (const name of listFolder(logFolder(stateDir))) {
    const file = path.join(logFolder(stateDir), name);
    if (fs.statSync(file).size <= LONGEST_LOG) continue;
    const tail = fs.readFileSync(file).subarray(-LONGEST_LOG / 10);
    fs.writeFileSync(file, tail.subarray(tail.indexOf("\n") + 1));
  }
}
