/** Works out when the events of one UID take place. Rules run by the wall clock, so 09:00 stays 09:00 when the clocks change. */

import { RRuleTemporal } from "rrule-temporal";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";
import { DAY, iso, MINUTE } from "../../base/time/zone.ts";
import { type Entry, type Period, UTC, type Written, writtenOf } from "./ics.ts";

/** Anyone can send an invitation that repeats every second. */
const MOST_STEPS = 20_000;
const MOST_A_DAY = 48;
/** More than any zone is away from UTC. */
const MARGIN = 2 * DAY;

const RULE_PART = /^(?:FREQ|UNTIL|COUNT|INTERVAL|BY\w+|WKST|RSCALE|SKIP|X-[\w-]+)=/;

export interface Occurrence {
  entry: Entry;
  /** When its series has it. That stays when it is moved. */
  slot: number | undefined;
  /** For an all-day event, the midnights in UTC. */
  start: number;
  end: number;
}

type Span = [from: number, to: number];

const dayOf = (wall: number): number => Math.floor(wall / DAY) * DAY;

const instantOf = ({ wall, isDate, zone }: Written, entry: Entry): number =>
  isDate ? wall : (zone ?? entry.zone).instantOf(wall);

/** What an exception or a change means by a time. It may give a day for a time, or a time for a day. */
function slotOf(written: Written, series: Entry): number {
  const { start, zone } = series;
  // A local midnight that is written in UTC can lie on the day before.
  if (start.isDate) return dayOf(written.wall + (written.zone === UTC ? DAY / 2 : 0));
  return written.isDate ? zone.instantOf(written.wall + start.wall - dayOf(start.wall)) : instantOf(written, series);
}

/** When something that lasts as long as `period` ends, if it starts at `start`. */
function endOf(start: Written, period: Period, entry: Entry): number {
  const { end, duration } = period;
  const after = (days: number): number => instantOf({ ...start, wall: start.wall + days * DAY }, entry);
  if (start.isDate) {
    const days = end ? (end.wall - period.start.wall) / DAY : (duration?.days ?? 0) + (duration?.seconds ?? 0) / 86_400;
    return after(Math.max(1, Math.ceil(days)));
  }
  if (!end) return after(duration?.days ?? 0) + 1000 * (duration?.seconds ?? 0);
  return after(0) + instantOf({ ...end, isDate: false }, entry) - instantOf(period.start, entry);
}

function occurrenceOf(entry: Entry, slot: number | undefined, start: Written, period: Period = entry): Occurrence {
  const [from, to] = [instantOf(start, entry), endOf(start, period, entry)];
  return { entry, slot, start: Math.min(from, to), end: Math.max(from, to) };
}

/** For all-day events, a time in UTC is a midnight in the organiser's zone, or the second before one. */
function isBy(until: Written, wall: number, { start, zone }: Entry): boolean {
  if (!until.zone) return (until.isDate ? dayOf(wall) : wall) <= until.wall;
  if (!start.isDate) return zone.instantOf(wall) <= until.wall;
  const midnight = dayOf(until.wall + DAY / 2);
  return until.wall % MINUTE === 0 ? wall <= midnight : wall < midnight;
}

/** The wall times that one rule gives. The library never sees a zone, so UNTIL is applied here. */
function wallsOf(rule: string, series: Entry, [from, to]: Span): number[] {
  const parts = rule.toUpperCase().split(";").filter(Boolean);
  const given = parts.find((part) => part.startsWith("UNTIL="))?.slice("UNTIL=".length);
  const until = given ? writtenOf(given) : undefined;
  const last = Math.min(to, (until?.wall ?? to) + MARGIN);
  if (last < from || series.start.wall > last) return [];
  // The library passes over a part that it does not know, which may be the rule's end.
  if (!parts.every((part) => RULE_PART.test(part))) throw new RangeError("unknown part");
  const rest = parts.filter((part) => !/^(?:UNTIL=|COUNT=(?:-|0$))/.test(part));
  const times = new RRuleTemporal({
    rruleString: `DTSTART:${iso(series.start.wall).replace(/[-:]|\.000/g, "")}\nRRULE:${rest.join(";")}`,
    includeDtstart: rule === series.rules[0],
    maxIterations: MOST_STEPS,
    maxCandidateEvaluations: 10 * MOST_STEPS,
  }).between(new Date(from), new Date(last), true);
  if (times.length > (MOST_A_DAY * (to - from)) / DAY) throw new RangeError("too many");
  return times.map(({ epochMilliseconds }) => epochMilliseconds).filter((wall) => !until || isBy(until, wall, series));
}

/** Those that start in a span of wall time, and perhaps others, by their slots. */
function periodsOf(series: Entry, span: Span): Map<number, Period> {
  const { start, rules, added } = series;
  const walls = rules.length > 0 ? rules.flatMap((rule) => wallsOf(rule, series, span)) : [start.wall];
  const periods: Period[] = [
    ...walls.map((wall) => ({ start: { ...start, wall } })),
    ...added.map((period) =>
      period.start.isDate === start.isDate
        ? period
        : { start: { ...start, wall: dayOf(period.start.wall) + start.wall - dayOf(start.wall) } },
    ),
  ];
  return new Map(periods.map((period) => [slotOf(period.start, series), period]));
}

/** Several of the latest edition are several events, from a program that gives them all one UID. */
function latestOf(entries: Entry[]): Entry[] {
  const edition = entries
    .map((entry) => entry.edition)
    .sort(compareText)
    .at(-1);
  const latest = entries.filter((entry) => entry.edition === edition);
  return [...new Map(latest.map((entry) => [`${entry.start.wall} ${entry.title}`, entry])).values()];
}

/** How far a change moves its event on the wall clock. */
function shiftOf({ start, replaces }: Entry, series: Entry): number {
  if (!replaces) return 0;
  const slot = slotOf(replaces, series);
  const offset = series.start.isDate ? 0 : slot - series.zone.instantOf(slot);
  return start.wall - (replaces.zone === UTC ? slot + offset : replaces.wall);
}

function expand(series: Entry, changed: Entry[], [from, to]: Span): Occurrence[] {
  const changes = new Map(
    [...groupBy(changed, ({ replaces = series.start }) => slotOf(replaces, series))]
      .sort(([a], [b]) => a - b)
      .map(([slot, own]) => [slot, latestOf(own).at(-1) as Entry]),
  );
  const lasting = [...changes].filter(([, { replaces }]) => replaces?.andLater);
  const reachOf = (entry: Entry): number => {
    const { start, end } = occurrenceOf(entry, undefined, entry.start);
    return MARGIN + end - start + Math.abs(shiftOf(entry, series));
  };
  const reach = Math.max(reachOf(series), ...lasting.map(([, change]) => reachOf(change)));
  const isSeries = series.rules.length + series.added.length > 0;
  const excepted = new Set(series.excepted.map((written) => slotOf(written, series)));
  const exceptedDays = new Set(series.excepted.filter(({ isDate }) => isDate).map(({ wall }) => wall));

  const regular = [...periodsOf(series, [from - reach, to + reach])].flatMap(([slot, period]) => {
    if (changes.has(slot) || exceptedDays.has(dayOf(period.start.wall))) return [];
    const change = lasting.findLast(([since]) => since < slot)?.[1];
    if (change)
      return occurrenceOf(change, slot, { ...change.start, wall: period.start.wall + shiftOf(change, series) });
    return occurrenceOf(series, slot, period.start, period.end || period.duration ? period : series);
  });
  // A change that has a rule of its own may be what is left of an earlier edition of the series.
  const moved = [...changes]
    .filter(([slot, { rules }]) => rules.length === 0 || periodsOf(series, [slot - MARGIN, slot + MARGIN]).has(slot))
    .map(([slot, change]) => occurrenceOf(change, slot, change.start));
  return [...regular, ...moved]
    .filter(({ slot = 0 }) => !excepted.has(slot))
    .map((one) => ({ ...one, slot: isSeries ? one.slot : undefined, entry: inherited(one.entry, series) }));
}

/** A change may leave out what stays the same, and is never less private than its series. */
const inherited = (change: Entry, series: Entry): Entry => ({
  ...change,
  title: change.title || series.title,
  place: change.place || (change.title ? "" : series.place),
  people: change.people.length > 0 ? change.people : series.people,
  isPrivate: change.isPrivate || series.isPrivate,
  status: series.status === "CANCELLED" ? series.status : change.status,
});

/** Those that touch the span, and perhaps a few beside it. Throws when a rule cannot be followed. */
export function occurrencesOf(entries: Entry[], span: Span): Occurrence[] {
  const series = latestOf(entries.filter(({ replaces }) => !replaces));
  const changes = entries.filter(({ replaces }) => replaces);
  // Someone who is invited to single events of a series has only the changes.
  const lone = (): Occurrence[] =>
    [...groupBy(changes, (change) => instantOf(change.replaces as Written, change))].flatMap(([slot, own]) =>
      latestOf(own).map((change) => occurrenceOf(change, slot, change.start)),
    );
  const all =
    series.length > 0 ? series.flatMap((one, index) => expand(one, index === 0 ? changes : [], span)) : lone();
  return all.filter(
    ({ entry, start, end }) => entry.status !== "CANCELLED" && end >= span[0] - DAY && start <= span[1] + DAY,
  );
}
