import { UsageFault } from "../../base/errors.ts";
import { cronFields } from "../../base/time/cron.ts";
import type { Job } from "./jobs.ts";

/** All that a unit is made from. No secret is among it. */
export interface UnitSpec {
  /** What the names of this config's units start with. */
  prefix: string;
  job: Job;
  /** The whole command line, from node on. */
  command: string[];
  workingDirectory: string;
  environment: Record<string, string>;
  logFile: string;
  timezone: string;
  timeoutSeconds: number;
}

/** What a command said. `status` is null when it could not be run. */
export interface Answer {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** A job whose last run ended badly. `how` is its exit code, or the scheduler's word for what ended it. */
export interface Failed {
  unit: string;
  how: string;
  /** Where its output is. */
  log: string;
  /** The command that runs it again. */
  retry: string;
}

/** The jobs that will not run, each with its state, and those that failed; or why the scheduler could not be asked. */
export type Standing = { idle: string[]; failed: Failed[] } | { unknown: string };

/** A system's scheduler. */
export interface Target {
  name: string;
  /** Where the user's units go. */
  folder(): string;
  /** The files of one job, by name. */
  render(spec: UnitSpec): Record<string, string>;
  /** The command line in one of those files; empty when it has none. */
  commandIn(text: string): string[];
  /** The variables that one of those files sets. */
  environmentIn(text: string): Record<string, string>;
  /** The commands that start and stop the jobs in these files. Starting them also compiles at once. */
  load(files: string[]): string[][];
  unload(files: string[]): string[][];
  /** Asks the scheduler itself about the jobs in these files. */
  ask(files: string[], run: (command: string[]) => Answer): Standing;
}

export const untranslatable = ({ key, cron }: Job, why: string): UsageFault =>
  new UsageFault(`${key}: "${cron}" cannot be translated, as ${why}. Simplify it, or use \`boot-payload daemon\`.`);

/** A cron expression's values for each field; undefined stands for all. Sunday is 0. */
export function calendarOf(job: Job): Record<"minute" | "hour" | "day" | "month" | "weekday", number[] | undefined> {
  const fields = cronFields(job.cron);
  const some = (values: (number | string)[], all: number): number[] | undefined => {
    const distinct = [...new Set(values.map(Number))].sort((a, b) => a - b);
    return distinct.length === all ? undefined : distinct;
  };
  const [day, weekday] = [some(fields.dayOfMonth, 31), some(fields.dayOfWeek, 7)];
  if (fields.second.some((second) => second !== 0)) throw untranslatable(job, "it has a field for seconds");
  if (day && weekday) throw untranslatable(job, "schedulers disagree on what a day of the month with a weekday means");
  return { minute: some(fields.minute, 60), hour: some(fields.hour, 24), day, month: some(fields.month, 12), weekday };
}
