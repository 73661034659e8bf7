import { DAY } from "../base/time/zone.ts";

const WINDOW_DAYS = 7;
const HISTORY_DAYS = 365;
export const MOST_DAYS = 36_500;

/** Windows that end where an export ends. With the usual ones, an old export would show nothing. Undefined when those will do. */
export function windowsForExport(
  lastDay: number | undefined,
  now: number,
): { slackDays: number; historyDays: number } | undefined {
  const age = Math.floor((now - (lastDay ?? now)) / DAY);
  if (age < WINDOW_DAYS) return undefined;
  return { slackDays: Math.min(MOST_DAYS, age + WINDOW_DAYS), historyDays: Math.min(MOST_DAYS, age + HISTORY_DAYS) };
}
