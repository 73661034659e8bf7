import { overdueAt } from "../base/time/cron.ts";
import type { Agent } from "../config/schema.ts";
import { type Preflight, preflight } from "./preflight.ts";

/** `preflight` by the schedule that the config has now. It stands apart so that hooks load no cron code. */
export const preflightAgent = ({ output, schedule }: Agent, now: number, zone: string): Preflight =>
  preflight(output, now, (stats) => overdueAt(schedule, Date.parse(stats.compiledAt), zone));
