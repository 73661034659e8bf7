/** Gets a calendar's events from a CalDAV server. It only reads. */

import { calendarQuery, createAccount, fetchCalendars, fetchCalendarUserAddresses, propfind } from "tsdav";
import { Fault, messageOf } from "../../base/errors.ts";
import { isSafeForSecrets, limitedTo, unreachable } from "../../base/http.ts";
import { fetchWith } from "../../base/network.ts";
import type { Env } from "../../base/run-program.ts";
import { decode } from "../../base/text/decode.ts";
import { fold } from "../../base/text/strings.ts";
import { DAY, iso } from "../../base/time/zone.ts";
import type { Calendar } from "../../config/calendars.ts";
import { secretIn } from "../../config/secret.ts";
import { type Fetched, MOST_MEGABYTES, TOO_LARGE } from "./fetch.ts";

/** Servers read all-day events, and zones that they do not know, as UTC. */
const MARGIN = 2 * DAY;

interface Session {
  headers: Record<string, string>;
  fetch: typeof fetch;
}

interface Found {
  url: string;
  owners: string[];
}

const stampOf = (time: number): string => iso(time).replace(/[-:]|\.\d+/g, "");

async function isCalendar(url: string, session: Session): Promise<boolean> {
  const [answer] = await propfind({ url, props: { "d:resourcetype": {} }, depth: "0", ...session });
  return "calendar" in Object(answer?.props?.resourcetype);
}

/** Never all of an account's calendars, as one of them may be the family's. */
async function findCalendar({ caldav = "", name, title }: Calendar, session: Session): Promise<Found> {
  const direct = await isCalendar(caldav, session);
  const connecting = createAccount({ account: { serverUrl: caldav, accountType: "caldav" }, ...session });
  const addresses = await connecting
    .then((account) => fetchCalendarUserAddresses({ account, ...session }))
    .catch(() => []);
  const owners = addresses.map((address) => address.replace(/^mailto:/i, ""));
  if (direct) return { url: caldav, owners };

  const all = await fetchCalendars({ account: await connecting, ...session });
  const calendars = all.filter(({ components = [] }) => components.length === 0 || components.includes("VEVENT"));
  const titles = calendars.map(({ displayName }) => String(displayName));
  const [found, other] = calendars.filter(
    (_, index) => fold(titles[index] ?? "") === fold(title ?? name) || (!title && calendars.length === 1),
  );
  if (found && !other) return { url: found.url, owners };
  if (found) throw new Fault(`Two calendars are called "${title ?? name}". Give the address of one as \`caldav\`.`);
  if (calendars.length === 0) throw new Fault("The account has no calendar. Check `caldav` and `user`.");
  throw new Fault(
    `No calendar is called "${title ?? name}". Give one of these as \`title\`: ${titles.sort().join(", ")}.`,
  );
}

async function eventsIn(url: string, [from, to]: [number, number], session: Session): Promise<Fetched["texts"]> {
  const range = { _attributes: { start: stampOf(from - MARGIN), end: stampOf(to + MARGIN) } };
  const events = { _attributes: { name: "VEVENT" }, "time-range": range };
  const filters = { "comp-filter": { _attributes: { name: "VCALENDAR" }, "comp-filter": events } };
  const answers = await calendarQuery({ url, props: { "c:calendar-data": {} }, filters, depth: "1", ...session });
  // An answer that is no list, such as a proxy's page, must not pass for an empty calendar.
  if (answers.some(({ props }) => !props)) throw new Error("no list");
  return answers.flatMap(({ href = "", props }) => {
    const data: unknown = props?.calendarData?._cdata ?? props?.calendarData;
    const text = [data]
      .flat()
      .filter((part) => typeof part === "string")
      .join("");
    return href.endsWith("/") ? [] : { name: href, text: decode(Buffer.from(text)).text };
  });
}

export async function fetchCalDav(
  calendar: Calendar,
  env: Env,
  span: [from: number, to: number],
  signal: AbortSignal,
): Promise<Fetched> {
  const { caldav = "", user = "", passwordEnv } = calendar;
  const [{ host }, password, send] = [new URL(caldav), secretIn(env, passwordEnv), fetchWith(env)];
  // The library turns every failure into its own words, or into an empty list.
  let failure: Fault | undefined;
  const session: Session = {
    headers: { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` },
    async fetch(url, init) {
      if (!isSafeForSecrets(String(url))) throw new Error("it is not https");
      const response = await send(url, { ...init, signal }).catch((error) => {
        failure = new Fault(`${host}: ${messageOf(unreachable(error) ?? error)}`);
        throw error;
      });
      if (response.status === 401)
        failure = new Fault(
          `${host} refused the password of ${user}. Check ${passwordEnv}; many providers need an app password.`,
        );
      else if (response.status >= 500)
        failure = new Fault(`${host} answered HTTP ${response.status}. Try again later.`);
      return limitedTo(MOST_MEGABYTES, response, TOO_LARGE);
    },
  };
  try {
    const { url, owners } = await findCalendar(calendar, session);
    failure = undefined;
    return { texts: await eventsIn(url, span, session), owners: [user, ...owners] };
  } catch (error) {
    throw (
      failure ??
      (error instanceof Fault ? error : new Fault(`${host} does not answer as a CalDAV server. Check \`caldav\`.`))
    );
  }
}
