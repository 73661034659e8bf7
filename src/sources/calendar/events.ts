/** Words a booking as a line of Calendar. */

import type { CalendarEvent, Guest } from "../../base/item.ts";
import { DAY, localClock, localDate, midnightOf } from "../../base/time/zone.ts";
import type { Booking } from "./agenda.ts";

/** Enough to tell the events of one payload apart. */
const KEY_CHARS = 5;

/** An all-day event is on the same days in every zone. */
export const spanOf = ({ start, end, isAllDay }: Booking, zone: string): [from: number, to: number] =>
  isAllDay ? [midnightOf(localDate(start, "UTC"), zone), midnightOf(localDate(end, "UTC"), zone)] : [start, end];

/** What follows its first day. */
function hoursOf({ start, end, isAllDay }: Booking, zone: string): string {
  if (isAllDay) return end - start > DAY ? `all day, through ${localDate(end - DAY, "UTC")}` : "all day";
  const lastDay = localDate(end, zone) === localDate(start, zone) ? "" : `${localDate(end, zone)} `;
  return localClock(start, zone) + (end > start ? ` to ${lastDay}${localClock(end, zone)}` : "");
}

const nameOf = ({ name, address, hasDeclined }: Guest): string =>
  `${name && address ? `${name} <${address}>` : (name ?? address)}${hasDeclined ? " (declined)" : ""}`;

function wordsOf({ details, unknownZone }: Booking): string[] {
  const zone = unknownZone ? [`this time is in the unknown zone "${unknownZone}"`] : [];
  if (!details) return ["(private)", ...zone];
  const { title, guests, moreGuests, place, doubt } = details;
  const people = [...guests.map(nameOf), ...(moreGuests > 0 ? [`${moreGuests} more`] : [])].join(", ");
  return [title || "(no title)", ...zone, people && `with ${people}`, place && `at ${place}`, doubt ?? ""];
}

interface Days {
  zone: string;
  /** When today and the day after tomorrow begin. */
  today: number;
  later: number;
}

/** `calendar` is given when the agent has several. */
export function eventOf(
  booking: Booking,
  { zone, today, later }: Days,
  calendar?: string,
): Omit<CalendarEvent, "audience"> {
  const [start, end] = spanOf(booking, zone);
  const hours = hoursOf(booking, zone);
  const when = `${localDate(start, zone)} ${hours}`;
  const key = `e${booking.key.slice(0, KEY_CHARS)}`;
  return {
    kind: "event",
    id: `event:${booking.key}`,
    key,
    section: "Calendar",
    trust: "external",
    time: Math.max(start, today),
    hours: start < today ? `since ${when}` : hours,
    slot: { when, end },
    text: `[${key}] ${[...wordsOf(booking), calendar && `in ${calendar}`].filter(Boolean).join(" · ")}`,
    title: booking.details?.title ?? "",
    guests: booking.details?.guests ?? [],
    isNear: start < later,
    createdAt: booking.createdAt,
  };
}
