/** The time that a query names, in English. */

import { DAY, iso, localDate } from "../../base/time/zone.ts";
import { MONTHS, valuesIn } from "../../payload/values/values.ts";

/** Whether a span of local dates, such as `2026-03-12`, meets the time that a query names. */
export type InPeriod = (first: string, last?: string) => boolean;

export interface Period {
  holds: InPeriod;
  /** The query without the words that name it. */
  rest: string;
  /** The ways in which a heading may write the day on which it starts. */
  words: string;
}

/** People often tell of a thing in the week after it. */
const AFTERWARDS = 7 * DAY;
const SEASONS: Record<string, number> = { spring: 3, summer: 6, autumn: 9, fall: 9, winter: 12 };
const UNITS: Record<string, number> = { day: 1, week: 7, month: 30, year: 365 };

export const MONTH_NAMES = "january|february|march|april|may|june|july|august|september|october|november|december";
const YEAR = String.raw`(?:,? (?:of )?((?:19|20)\d\d))`;
/** "May", "march" and "fall" are everyday words too, so these need a year or a word that leads to them. */
const MONTH_OR_SEASON = new RegExp(
  String.raw`\b(?:(in|of|during|since|last|this|early|late|mid|from|the)[ -])?(${MONTH_NAMES}|${Object.keys(SEASONS).join("|")})\b${YEAR}?`,
  "gi",
);

type Span = [from: number, to: number];

/** The span in a given year, and the year if the query names one. */
interface Named {
  spanIn(year: number): Span;
  year?: number;
  words: string;
}

const fixed = (from: number, to: number, words: string): Named => ({ spanIn: () => [from, to], year: 0, words });

function relative(query: string, today: number): Named[] {
  const pattern = /\b(?:(today)|(yesterday)|(this|last|past) (week|month|year)|(\d{1,3}) (day|week|month)s? ago)\b/gi;
  return [...query.matchAll(pattern)].map(
    ([words, isToday, isYesterday, which = "", unit = "", count, countedUnit = ""]) => {
      if (isToday) return fixed(today, today, words);
      if (isYesterday) return fixed(today - DAY, today - DAY, words);
      const length = (UNITS[(unit || countedUnit).toLowerCase()] ?? 1) * DAY;
      if (count) return fixed(today - (Number(count) + 0.5) * length, today - (Number(count) - 0.5) * length, words);
      return fixed(today - (which.toLowerCase() === "last" ? 2 : 1) * length, today, words);
    },
  );
}

function days(query: string): Named[] {
  return valuesIn(query)
    .filter(({ kind, key }) => kind === "date" && key.includes("-"))
    .map(({ key, year, start, end }) => {
      const [month = 1, day = 1] = key.split("-").map(Number);
      const spanIn = (any: number): Span => [Date.UTC(any, month - 1, day), Date.UTC(any, month - 1, day) + AFTERWARDS];
      return { spanIn, year, words: query.slice(start, end) };
    });
}

function monthsAndSeasons(query: string): Named[] {
  return [...query.matchAll(MONTH_OR_SEASON)].flatMap(([words, lead, given = "", year]) => {
    const name = given.toLowerCase();
    if (!lead && !year && /^(?:may|march|fall|spring)$/.test(given === "March" ? "" : name)) return [];
    const [month, length] = name in SEASONS ? [SEASONS[name] ?? 1, 3] : [MONTHS.indexOf(name.slice(0, 3)) + 1, 1];
    const spanIn = (any: number): Span => [Date.UTC(any, month - 1), Date.UTC(any, month - 1 + length) + AFTERWARDS];
    return [{ spanIn, year: year ? Number(year) : undefined, words }];
  });
}

const years = (query: string): Named[] =>
  [...query.matchAll(/\b(?:19[89]|20[0-4])\d\b/g)].map(([words]) => {
    const year = Number(words);
    return fixed(Date.UTC(year, 0), Date.UTC(year + 1, 0) + AFTERWARDS, words);
  });

/** A date without a year matches in any. */
export function periodOf(query: string, now: number, zone: string): Period | undefined {
  const named: Named[] = [];
  let rest = query;
  for (const find of [
    (text: string) => relative(text, Date.parse(localDate(now, zone))),
    days,
    monthsAndSeasons,
    years,
  ]) {
    for (const one of find(rest)) {
      named.push(one);
      rest = rest.replace(one.words, " ");
    }
  }
  if (named.length === 0) return undefined;
  const holds: InPeriod = (first, last = first) => {
    const [start, end, own] = [Date.parse(first), Date.parse(last), Number(first.slice(0, 4))];
    const spans = named.flatMap(({ spanIn, year }) =>
      (year === undefined ? [own - 1, own, own + 1] : [year]).map(spanIn),
    );
    return spans.some(([from, to]) => start <= to && end >= from);
  };
  const thisYear = Number(localDate(now, zone).slice(0, 4));
  const starts = named.map(({ spanIn, year }) => iso(spanIn(year || thisYear)[0]).slice(0, 10));
  const words = starts.map((day) => {
    const month = Number(day.slice(5, 7)) - 1;
    return `${day} ${Number(day.slice(8))} ${MONTHS[month]} ${MONTH_NAMES.split("|")[month]}`;
  });
  return { holds, rest, words: words.join(" ") };
}

/** The first whole date that a heading or a title gives. */
export function dateIn(text: string): string | undefined {
  const { key, year } = valuesIn(text).find((value) => value.kind === "date" && value.year) ?? {};
  const [month = 1, day = 1] = key?.split("-").map(Number) ?? [];
  return year === undefined ? undefined : iso(Date.UTC(year, month - 1, day)).slice(0, 10);
}
