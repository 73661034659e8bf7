import { onlyFor } from "../../base/audience.ts";
import type { Collected } from "../../base/collected.ts";
import { Fault } from "../../base/errors.ts";
import type { CalendarEvent } from "../../base/item.ts";
import { groupBy, partition } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import type { Env } from "../../base/run-program.ts";
import { stringsIn } from "../../base/text/phrase.ts";
import { compareText } from "../../base/text/strings.ts";
import { startDeadline } from "../../base/time/deadline.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import type { Calendar } from "../../config/calendars.ts";
import type { Agent } from "../../config/schema.ts";
import { type Offline, type Outcome, readOrLastGood, staleOf } from "../last-good.ts";
import type { Tools } from "../tools.ts";
import type { Agenda, Booking } from "./agenda.ts";
import { eventOf, spanOf } from "./events.ts";
import { download, type Fetched, readFiles } from "./fetch.ts";

/** The copy reaches so much further than any agent looks, so that it outlasts an outage. */
const SPARE_DAYS = 14;

type Reader = Pick<Agent, "name" | "calendar">;

interface CalendarOptions {
  calendars: Calendar[];
  env: Env;
  readers: Reader[];
  offline?: Offline;
}

export interface Calendars {
  collect(agent: Reader): Promise<Partial<Collected>>;
}

export const readsCalendar = ({ calendar }: Reader, { name }: Calendar): boolean =>
  calendar !== undefined && (calendar.from?.includes(name) ?? true);

export const sourceOf = ({ name }: Calendar): string => `calendar:${name}`;

async function fetchCalendar(calendar: Calendar, env: Env, span: [number, number]): Promise<Fetched> {
  const { path, urlEnv, caldav, deadlineSeconds } = calendar;
  if (path) return readFiles(path);
  const client = caldav ? await import("./caldav.ts") : undefined;
  const { signal } = startDeadline(deadlineSeconds);
  try {
    return await (client ? client.fetchCalDav(calendar, env, span, signal) : download(urlEnv ?? "", env, signal));
  } catch (error) {
    throw signal.aborted
      ? new Fault(`It did not answer within ${deadlineSeconds} s. Raise its deadlineSeconds.`)
      : error;
  }
}

/** Of an event that several calendars have, one that knows the user decides whether it is declined. It is private if any says so. */
function joined<One extends Booking>(copies: [One, ...One[]]): One {
  const declined = copies.find(({ answer }) => answer === "declined");
  if (declined && !copies.some(({ answer }) => answer === "other")) return declined;
  const standing = copies.filter(({ answer }) => answer !== "declined");
  return standing.find(({ details }) => !details) ?? standing.find(({ answer }) => answer) ?? copies[0];
}

const guessNotices = (declined: Booking[]): string[] =>
  [...new Set(declined.flatMap(({ guess }) => guess ?? []))].map(
    (address) =>
      `Calendar leaves out what ${address} declined, who seems to be your user. Your user can settle that with \`me\` in \`calendars\`.`,
  );

export function openCalendars({ calendars, env, readers, offline }: CalendarOptions, tools: Tools): Calendars {
  const { clock, clean, forgotten } = tools;
  const { zone } = clock;
  const midnightIn = (days: number): number => windowStart(clock.now, -24 * days, zone);
  const outcomes = new Map<Calendar, Promise<Outcome<Agenda>>>();

  async function read(calendar: Calendar): Promise<Agenda> {
    const own = readers.filter((reader) => readsCalendar(reader, calendar));
    const days = Math.max(...own.map((reader) => reader.calendar?.days ?? 0));
    const span: [number, number] = [midnightIn(0), midnightIn(days + 1 + SPARE_DAYS)];
    const { agendaOf } = await import("./agenda.ts");
    const me = calendar.me === undefined ? undefined : [calendar.me].flat();
    const agenda = agendaOf(await fetchCalendar(calendar, env, span), { span, zone, me, redact: clean.redact });
    const isOut = forgotten.erasedFrom(own.map(({ name }) => name));
    return {
      bookings: agenda.bookings.filter(({ createdAt, details }) => !isOut?.(createdAt, ...stringsIn(details))),
      warnings: agenda.warnings.filter((warning) => !isOut?.(undefined, warning)),
    };
  }

  function outcomeOf(calendar: Calendar): Promise<Outcome<Agenda>> {
    const { path, urlEnv, caldav, user, title, name } = calendar;
    const identity = ["calendar", name, path, urlEnv, caldav, user, title];
    return remember(outcomes, calendar, () =>
      readOrLastGood({ identity, read: () => read(calendar), offline: path ? undefined : offline }, tools),
    );
  }

  return {
    async collect(agent) {
      if (!agent.calendar) return {};
      const own = calendars.filter((calendar) => readsCalendar(agent, calendar));
      const results = await Promise.all(own.map(async (calendar) => ({ calendar, ...(await outcomeOf(calendar)) })));
      const [today, end] = [midnightIn(0), midnightIn(agent.calendar.days + 1)];
      const all = results.flatMap(({ calendar, copy }) =>
        (copy?.bookings ?? []).map((booking) => ({ ...booking, calendar: calendar.name })),
      );
      const inWindow = all.filter((booking) => {
        const [from, to] = spanOf(booking, zone);
        return from < end && (to > today || from >= today);
      });
      const distinct = [...groupBy(inWindow, ({ key, start }) => `${key} ${start}`).values()].map(joined);
      const [declined, bookings] = partition(distinct, ({ answer }) => answer === "declined");
      const group = [...new Set([today, end - 1].map((time) => localDate(time, zone)))].join(" through ");
      const events = bookings
        .map((one) => eventOf(one, { zone, today, later: midnightIn(2) }, own.length > 1 ? one.calendar : undefined))
        .sort((a, b) => a.time - b.time || compareText(a.id, b.id));
      const stale = results.flatMap((result) => staleOf(sourceOf(result.calendar), result));
      return {
        items: events.map(
          (event, place): CalendarEvent => ({
            ...event,
            group,
            audience: onlyFor(agent.name),
            priority: events.length - place,
          }),
        ),
        skipped: declined.map(({ key }) => ({ id: `declined:${key}`, section: "Calendar", reason: "declined" })),
        notices: [
          ...(events.length + stale.length === 0 ? [`Calendar: no events, ${group}.`] : []),
          ...guessNotices(declined),
        ],
        stale,
        warnings: results.flatMap(({ calendar, copy }) =>
          (copy?.warnings ?? []).map((message) => ({ source: sourceOf(calendar), message })),
        ),
      };
    },
  };
}
