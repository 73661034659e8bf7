import { DAY } from "../base/time/zone.ts";
import { DAYS } from "./days.ts";

/** A `slack.days` that reaches the last week of an export. With the usual one, an old export would show nothing. Undefined when that will do. */
export function daysForExport(lastDay: number | undefined, now: number): number | undefined {
  const age = Math.floor((now - (lastDay ?? now)) / DAY);
  return age < DAYS.slack ? undefined : Math.min(DAYS.most, age + DAYS.slack);
}
