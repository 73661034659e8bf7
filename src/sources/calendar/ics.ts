/** Reads the events of an ICS text. Each line is parsed by itself, so that a broken one costs no more than its event. */

import ICAL from "ical.js";
import { Fault } from "../../base/errors.ts";
import { remember } from "../../base/memo.ts";
import { oneLine } from "../../base/text/strings.ts";
import { DAY, isDay } from "../../base/time/zone.ts";
import { type Zone, zoneFinder, zoneNamed } from "./zones.ts";

/** A time as it is written. */
export interface Written {
  /** What the clocks show, as if it were UTC. */
  wall: number;
  isDate: boolean;
  /** Absent when it names none. */
  zone?: Zone;
}

export interface Period {
  start: Written;
  end?: Written;
  /** Days go by the calendar, and seconds by the clock. */
  duration?: { days: number; seconds: number };
}

export interface Attendee {
  name?: string;
  /** In lower case. */
  address?: string;
  /** Their PARTSTAT. The organiser has none. */
  answer?: string;
}

/** One VEVENT: an event, a series, or a change to a series. */
export interface Entry extends Period {
  uid: string;
  /** Of two entries for one thing, the one whose edition sorts last holds. */
  edition: string;
  /** The zone of its times that name none. */
  zone: Zone;
  rules: string[];
  added: Period[];
  excepted: Written[];
  /** For a change: when its event was first set for, and whether the later ones change too. */
  replaces?: Written & { andLater: boolean };
  title: string;
  place: string;
  people: Attendee[];
  status: string;
  isPrivate: boolean;
  createdAt?: number;
}

export interface Ics {
  entries: Entry[];
  /** Google gives its owner's address here. */
  name: string;
  warnings: string[];
}

export const UTC = zoneNamed("UTC");

/** A component's lines, by their names in capitals. */
type Lines = Map<string, string[]>;

function linesOf(component: string): Lines {
  const lines: Lines = new Map();
  for (const [line, name = ""] of component.matchAll(/^([\w-]+)[;:].*/gm))
    remember(lines, name.toUpperCase(), (): string[] => []).push(line.trimEnd());
  return lines;
}

/** Of a line that is no text, and so has no colon in its value. Zones' names have them, often unquoted. */
const afterColon = (line: string): string => line.slice(line.lastIndexOf(":") + 1).trim();

function propertyOf(line: string): ICAL.Property {
  try {
    return ICAL.Property.fromString(line);
  } catch {
    return ICAL.Property.fromString(`COMMENT:${afterColon(line)}`);
  }
}

const textIn = (lines: Lines, name: string): string =>
  oneLine(String(lines.get(name)?.map(propertyOf)[0]?.getFirstValue() ?? ""));

/** NaN for what is no time. */
function wallOf(value: string): number {
  const [, year, month, day, hour = "00", minute = "00", second = "00"] =
    /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d)?)?Z?$/.exec(value) ?? [];
  const date = `${year}-${month}-${day}`;
  return isDay(date) ? Date.parse(`${date}T${hour}:${minute}:${second}Z`) : Number.NaN;
}

export function writtenOf(value: string, zone?: Zone): Written {
  const wall = wallOf(value);
  if (Number.isNaN(wall)) throw new Fault("a time in it is not written like 20260312T093000");
  return value.includes("T") ? { wall, isDate: false, zone: value.endsWith("Z") ? UTC : zone } : { wall, isDate: true };
}

function durationOf(value: string): Period["duration"] {
  const { weeks, days, hours, minutes, seconds } = ICAL.Duration.fromString(value);
  return { days: 7 * weeks + days, seconds: 3600 * hours + 60 * minutes + seconds };
}

function periodsIn(line: string, findZone: (name: string) => Zone): Period[] {
  const name = /;TZID=("[^"]*"|[^;]*)/i.exec(line.slice(0, line.lastIndexOf(":")))?.[1];
  const zone = name ? findZone(name.replace(/["\\]/g, "").trim()) : undefined;
  const values = afterColon(line).toUpperCase().split(",").filter(Boolean);
  return values.map((value) => {
    const [start = "", end] = value.trim().split("/");
    const rest = end?.includes("P") ? { duration: durationOf(end) } : { end: end ? writtenOf(end, zone) : undefined };
    return { start: writtenOf(start, zone), ...rest };
  });
}

function attendeesIn(lines: Lines): Attendee[] {
  const properties = ["ORGANIZER", "ATTENDEE"].flatMap((name) => lines.get(name) ?? []).map(propertyOf);
  return properties.flatMap((property) => {
    const parameter = (name: string): string => oneLine(String(property.getFirstParameter(name) ?? ""));
    // iCloud has a path for the value, and the address beside it.
    const written = [parameter("email"), String(property.getFirstValue()).replace(/^mailto:/i, "")];
    const address = written.find((one) => /^[^\s/]+@\S+$/.test(one))?.toLowerCase();
    const name = parameter("cn").includes("@") ? "" : parameter("cn");
    const isPerson = !/ROOM|RESOURCE/i.test(parameter("cutype")) && !/[@.]calendar\.google\.com$/.test(address ?? "");
    if (!isPerson || !(name || address)) return [];
    return { name: name || undefined, address, answer: parameter("partstat").toUpperCase() || undefined };
  });
}

/** Outlook calls every event confirmed, and has marks of its own. */
function statusIn(lines: Lines): string {
  const busy = textIn(lines, "X-MICROSOFT-CDO-BUSYSTATUS");
  const status = textIn(lines, "STATUS").toUpperCase();
  if (status === "CANCELLED" || /^(?:Cancell?ed(?: event)?|Declined): /.test(textIn(lines, "SUMMARY")))
    return "CANCELLED";
  return busy === "TENTATIVE" ? busy : status;
}

function entryOf(lines: Lines, zone: Zone, findZone: (name: string) => Zone): Entry {
  const all = (name: string): string[] => lines.get(name) ?? [];
  const value = (name: string): string => afterColon(all(name)[0] ?? "");
  const periods = (name: string): Period[] => all(name).flatMap((line) => periodsIn(line, findZone));
  const replaced = periods("RECURRENCE-ID")[0]?.start;
  // Outlook can write an all-day event as one from midnight to midnight.
  const isAllDay = value("X-MICROSOFT-CDO-ALLDAYEVENT") === "TRUE";
  const timeOf = (name: string): Written | undefined => {
    const time = periods(name)[0]?.start;
    return isAllDay && time && time.wall % DAY === 0 ? { wall: time.wall, isDate: true } : time;
  };
  const start = timeOf("DTSTART") ?? replaced;
  if (!start) throw new Fault("it has no DTSTART");
  return {
    uid: textIn(lines, "UID") || JSON.stringify([...lines].filter(([name]) => /^(?:DTSTART|SUMMARY)$/.test(name))),
    edition: `${value("SEQUENCE").padStart(12, "0")} ${value("LAST-MODIFIED") || value("DTSTAMP")}`,
    zone: start.zone ?? zone,
    start,
    end: timeOf("DTEND"),
    duration: value("DURATION") ? durationOf(value("DURATION")) : undefined,
    rules: all("RRULE").map(afterColon).filter(Boolean),
    added: periods("RDATE"),
    excepted: periods("EXDATE").map((period) => period.start),
    replaces: replaced && { ...replaced, andLater: /THISANDFUTURE/i.test(all("RECURRENCE-ID").join()) },
    title: textIn(lines, "SUMMARY"),
    place: textIn(lines, "LOCATION"),
    people: attendeesIn(lines),
    status: statusIn(lines),
    // The standard has a class that is not known count as private.
    isPrivate: !/^(?:PUBLIC)?$/i.test(value("CLASS")),
    createdAt: wallOf(value("CREATED")) || undefined,
  };
}

/** The components of a kind, each without its first line. One that lacks its last line ends where the next begins. */
const componentsIn = (text: string, kind: string): string[] =>
  text
    .split(new RegExp(`^BEGIN:${kind}[ \\t]*$`, "im"))
    .slice(1)
    .map((part) => part.split(new RegExp(`^END:${kind}[ \\t]*$`, "im"), 1)[0] ?? "");

const withoutAlarms = (event: string): string => event.replace(/^BEGIN:VALARM[\s\S]*?^END:VALARM/gim, "");

/** `user` is the zone for times that name none, unless the calendar has one of its own. */
export function parseIcs(folded: string, user: string): Ics {
  const text = folded.replace(/\n[ \t]/g, "");
  if (!/^\s*BEGIN:VCALENDAR/im.test(text))
    throw new Fault("it is no calendar, as it has no BEGIN:VCALENDAR. Export it as ICS, or use its ICS address.");
  // The events that are missing would pass for cancelled.
  if (!/^END:VCALENDAR/im.test(text.split(/^BEGIN:/im).at(-1) ?? ""))
    throw new Fault("it breaks off before END:VCALENDAR. Export or download it again.");
  const head = linesOf(text.split(/^BEGIN:V(?!CALENDAR)/im, 1)[0] ?? "");
  const definitions = componentsIn(text, "VTIMEZONE").map((body): [string, string] => [
    textIn(linesOf(body), "TZID").replace(/["\\]/g, ""),
    `BEGIN:VTIMEZONE${body}END:VTIMEZONE`,
  ]);
  const findZone = zoneFinder(new Map(definitions), user);
  const zone = findZone(textIn(head, "X-WR-TIMEZONE") || user);
  const ics: Ics = { entries: [], name: textIn(head, "X-WR-CALNAME"), warnings: [] };
  const method = textIn(head, "METHOD").toUpperCase();
  // A guest's answer or proposal changes nothing.
  if (/^(?:REPLY|COUNTER|DECLINECOUNTER|REFRESH)$/.test(method)) return ics;
  for (const lines of componentsIn(text, "VEVENT").map(withoutAlarms).map(linesOf)) {
    try {
      const entry = entryOf(lines, zone, findZone);
      ics.entries.push(method === "CANCEL" ? { ...entry, status: "CANCELLED" } : entry);
    } catch (error) {
      const cause = error instanceof Fault ? error.message : "its DURATION is not written like PT1H30M";
      ics.warnings.push(`The event with the UID "${textIn(lines, "UID")}" was skipped: ${cause}. Mend it in its app.`);
    }
  }
  return ics;
}
