import { type ParsedFields, parse, validate } from "node-cron";
import { DAY, fromWall, HOUR, MINUTE, toWall } from "./zone.ts";

export type CronFields = ParsedFields;

export const cronFields: (expression: string) => CronFields = parse;

/** Whether node-cron reads it, it uses none of `L`, `W` and `#`, and it ever fires. */
export function isCron(expression: string): boolean {
  if (!validate(expression)) return false;
  const { dayOfMonth, dayOfWeek } = parse(expression);
  const plain = [...dayOfMonth, ...dayOfWeek].every((day) => typeof day === "number");
  return plain && Number.isFinite(nextRun(expression, 0, "UTC"));
}

/**
 * The first firing after `after`. node-cron can only answer this for the present, and drops a time that
 * a clock change skips; here that time fires just after the gap.
 */
export const nextRun = (expression: string, after: number, zone: string): number =>
  firstAfter(parse(expression), after, zone);

function firstAfter(fields: CronFields, after: number, zone: string): number {
  const today = Math.floor(toWall(after, zone) / DAY) * DAY;
  // Weekdays and leap days repeat after 28 years.
  for (let day = today; day < today + 28 * 366 * DAY; day += DAY) {
    const date = new Date(day);
    const matches =
      fields.month.includes(date.getUTCMonth() + 1) &&
      fields.dayOfMonth.includes(date.getUTCDate()) &&
      fields.dayOfWeek.includes(date.getUTCDay());
    const first = matches ? firstOnDay(fields, day, after, zone) : Number.POSITIVE_INFINITY;
    if (Number.isFinite(first)) return first;
  }
  return Number.POSITIVE_INFINITY;
}

function firstOnDay(fields: CronFields, day: number, after: number, zone: string): number {
  let first = Number.POSITIVE_INFINITY;
  for (const hour of fields.hour) {
    const wall = day + hour * HOUR;
    // When an hour repeats, a job that runs every hour runs in both passes, and any other job in the first.
    const passes = [fromWall(wall, zone), ...(fields.hour.length === 24 ? [fromWall(wall + HOUR, zone) - HOUR] : [])];
    for (const start of passes.filter((time) => time + HOUR > after && time < first)) {
      for (const minute of fields.minute) {
        for (const second of fields.second) {
          const time = start + minute * MINUTE + second * 1000;
          if (time > after && time < first) first = time;
        }
      }
    }
  }
  return first;
}

/** When work done at `time` is two intervals old. A pause in the schedule, such as a night, does not count as late. */
export function overdueAt(expression: string, time: number, zone: string): number {
  const fields = parse(expression);
  const first = firstAfter(fields, time, zone);
  const second = firstAfter(fields, first, zone);
  const interval = Math.min(second - first, firstAfter(fields, second, zone) - second);
  return Math.max(time + 2 * interval, second);
}
