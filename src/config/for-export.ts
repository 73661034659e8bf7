import { DAY } from "../base/time/zone.ts";
import { DAYS } from "./days.ts";

/** Windows that end where an export ends. With the usual ones, an old export would show nothing. Undefined when those will do. */
export function windowsForExport(
  lastDay: number | undefined,
  now: number,
): { slackDays: number; historyDays: number } | undefined {
  const age = Math.floor((now - (lastDay ?? now)) / DAY);
  if (age < DAYS.slack) return undefined;
  return { slackDays: Math.min(DAYS.most, age + DAYS.slack), historyDays: Math.min(DAYS.most, age + DAYS.history) };
}
