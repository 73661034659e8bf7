import { DAY, fromWall, HOUR, MINUTE, midnightOf } from "./zone.ts";

const CLOCK = String.raw`(?:(?:T|,? +|_)(\d\d?)[:.]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)? *([ap]m)? *(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?)?`;
const NUMERIC = new RegExp(String.raw`^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})${CLOCK}$`, "i");
const MONTH_NAME = /\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/i;
/** A weekday adds nothing to a date, wherever it stands. */
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +|,? +\(?(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\)?/i;
const NAMED_ZONE = /\b(?:GMT|UTC?|[ECMP][SD]T)\b|\dZ$|:\d\d ?[+-]\d\d:?\d\d\b/;
/** The most common form, on a day that every month has. */
const PLAIN_DATE = /^20\d\d-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const YEAR_9000 = Date.UTC(9000, 0);

/**
 * Reads a time as programs and people write it: ISO, Unix time, RFC 2822, month names, day-first and month-first.
 * One without a zone is in `zone`. A date that could be read two ways (01/02/2026) gives undefined, not a guess.
 */
export function parseTime(value: unknown, zone: string): number | undefined {
  if (typeof value === "string" && PLAIN_DATE.test(value)) return midnightOf(value, zone);
  const time = value instanceof Date ? value.getTime() : parseText(String(value).trim().replace(WEEKDAY, ""), zone);
  return Math.abs(time) < YEAR_9000 ? time : undefined;
}

function parseText(text: string, zone: string): number {
  if (text.length > 80) return Number.NaN;
  if (/^\d{9,19}(?:\.\d+)?$/.test(text)) return fromUnix(Number(text));
  const numeric = NUMERIC.exec(text.replace(/^(\d{4})(\d\d)(\d\d)(?=T|$)/, "$1-$2-$3"));
  if (numeric) return fromParts(numeric.slice(1), zone);
  if (!MONTH_NAME.test(text) || !/\d{4}/.test(text)) return Number.NaN;
  const plain = text.replace(/(\d)(?:st|nd|rd|th)\b/, "$1").replace(" at ", " ");
  if (NAMED_ZONE.test(plain)) return Date.parse(plain);
  const wall = Date.parse(`${plain} UTC`);
  return Number.isNaN(wall) ? wall : fromWall(wall, zone);
}

/** Seconds, milliseconds, microseconds or nanoseconds, told apart by size. */
function fromUnix(value: number): number {
  let time = value * 1000;
  while (time > 1e14) time /= 1000;
  return Math.round(time);
}

function fromParts(parts: (string | undefined)[], zone: string): number {
  const [first = "", second, third = "", hours = 0, minutes = 0, seconds = 0, fraction = 0, half, offset] = parts;
  const [a, b, c] = [Number(first), Number(second), Number(third)];
  if (first.length < 4 && (third.length < 4 || (a <= 12 && b <= 12 && a !== b))) return Number.NaN;
  const [year, month, day] = first.length === 4 ? [a, b, c] : a > 12 ? [c, b, a] : [c, a, b];
  const date = new Date(Date.UTC(year, month - 1, day));
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const clock = hour * HOUR + Number(minutes) * MINUTE + Math.round(Number(`${seconds}.${fraction}`) * 1000);
  if (date.getUTCMonth() !== month - 1 || Number(minutes) > 59 || clock > DAY) return Number.NaN;
  if (offset === undefined) return fromWall(date.getTime() + clock, zone);
  const [, sign, offsetHours = 0, offsetMinutes = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(offset) ?? [];
  return (
    date.getTime() + clock - (sign === "-" ? -1 : 1) * (Number(offsetHours) * HOUR + Number(offsetMinutes) * MINUTE)
  );
}
