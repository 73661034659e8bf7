/** Makes, of a calendar's texts, the copy that is stored. It holds nothing that no agent may be shown. */

import { Fault, messageOf } from "../../base/errors.ts";
import { digest } from "../../base/hash.ts";
import type { Guest } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { domainOf, isMailProvider } from "../../base/text/mail-domain.ts";
import { fold, shorten } from "../../base/text/strings.ts";
import { iso, localDate } from "../../base/time/zone.ts";
import { marker } from "../../clean/marker.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Fetched } from "./fetch.ts";
import { type Attendee, type Entry, type Ics, parseIcs } from "./ics.ts";
import { type Owner, ownerOf } from "./owner.ts";
import { type Occurrence, occurrencesOf } from "./series.ts";

const LONGEST = { title: 200, place: 300, name: 80 };
const MOST_GUESTS = 12;
const MOST_WARNINGS = 5;

export interface Booking {
  /** The same in every calendar that has it, and after it is moved. */
  key: string;
  /** For an all-day event, the midnights in UTC. */
  start: number;
  end: number;
  isAllDay: boolean;
  unknownZone?: string;
  createdAt?: number;
  /** Absent when the user is not among its people. */
  answer?: "declined" | "other";
  /** For a declined one: the address that was only guessed to be the user's. */
  guess?: string;
  /** Absent when it is private or declined. */
  details?: Details;
}

interface Details {
  title: string;
  place: string;
  /** Without the user. */
  guests: Guest[];
  moreGuests: number;
  doubt?: "tentative" | "not answered";
}

export interface Agenda {
  bookings: Booking[];
  warnings: string[];
}

export interface Reading {
  span: [from: number, to: number];
  zone: string;
  /** The user's addresses, when the config gives them. */
  me?: string[];
  redact: Redact;
}

/** A call's address and its passcode are all that anyone needs to join it. */
const withoutPasscodes = (place: string): string =>
  place
    .replace(/(https?:\/\/[^\s?]+)\?\S+/g, "$1")
    .replace(/\b(passcode|PIN)(:? )[\w#]*\d[\w#]*/gi, `$1$2${marker("password")}`);

function doubtOf({ status }: Entry, answers: string[]): Details["doubt"] {
  if (status === "TENTATIVE" || answers.includes("TENTATIVE")) return "tentative";
  return answers.length > 0 && answers.every((answer) => answer === "NEEDS-ACTION") ? "not answered" : undefined;
}

function bookingOf(
  { entry, slot, start, end }: Occurrence,
  { addresses: me, guess }: Owner,
  { zone, redact }: Reading,
): Booking {
  const { uid, people, createdAt } = entry;
  const short = (text: string, length: number): string => shorten(redact(text), length);
  const isMine = ({ address = "" }: Attendee): boolean => me.includes(address);
  const answers = people.filter(isMine).flatMap(({ answer }) => answer ?? []);
  const isAllDay = entry.start.isDate;
  const unknownZone = !isAllDay && entry.zone.unknown ? short(entry.zone.unknown, LONGEST.name) : undefined;
  // By its day, so that it outlasts a new hour for the whole series. Google splits a series under a new UID with this ending.
  const key = digest(
    `${uid.replace(/_R\d{8}(?:T\d{6})?/, "")} ${slot === undefined ? "" : localDate(slot, isAllDay ? "UTC" : zone)}`,
  );
  const booking: Booking = {
    key,
    start,
    end,
    isAllDay,
    unknownZone,
    createdAt,
    answer: people.some(isMine) ? "other" : undefined,
  };
  if (answers.length > 0 && answers.every((answer) => answer === "DECLINED"))
    return { ...booking, answer: "declined", guess };
  if (entry.isPrivate) return booking;

  // The organiser is often an attendee too.
  const others = groupBy(
    people.filter((person) => !isMine(person)),
    ({ name, address }) => address ?? name,
  );
  const guests = [...others.values()].map((same): Guest => {
    const [{ address }, name] = [same[0], same.find((one) => one.name)?.name];
    return {
      name: name && short(name, LONGEST.name),
      address: address && short(address, LONGEST.name),
      isColleague: me.some((own) => domainOf(own) === domainOf(address) && !isMailProvider(domainOf(own))) || undefined,
      hasDeclined: same.some(({ answer }) => answer === "DECLINED") || undefined,
    };
  });
  const details: Details = {
    title: short(entry.title, LONGEST.title),
    place: short(withoutPasscodes(entry.place), LONGEST.place),
    guests: guests.sort((a, b) => Number(a.isColleague ?? 0) - Number(b.isColleague ?? 0)).slice(0, MOST_GUESTS),
    moreGuests: Math.max(0, guests.length - MOST_GUESTS),
    doubt: doubtOf(entry, answers),
  };
  return { ...booking, details };
}

/** Of several texts, a bad one costs only its own events. */
function parseAll({ texts }: Fetched, zone: string): Ics[] {
  return texts.map(({ name, text }) => {
    try {
      return parseIcs(text, zone);
    } catch (error) {
      const message = `${name}: ${messageOf(error)}`;
      if (texts.length === 1) throw new Fault(message);
      return { entries: [], name: "", warnings: [message] };
    }
  });
}

function doubtsAbout(bookings: Booking[], isOwnerKnown: boolean): string[] {
  const zones = new Set(bookings.flatMap(({ unknownZone }) => unknownZone ?? []));
  const hasDeclined = bookings.some(({ details }) => details?.guests.some((guest) => guest.hasDeclined));
  return [
    ...[...zones].map(
      (zone) =>
        `The time zone "${zone}" is not known, so its times are shown as they are written. Choose another in the event.`,
    ),
    ...(hasDeclined && !isOwnerKnown
      ? ["Events that your user declined may be listed, as their address is not known. Give it as `me` in `calendars`."]
      : []),
  ];
}

export function agendaOf(fetched: Fetched, reading: Reading): Agenda {
  const { span, zone, me, redact } = reading;
  const files = parseAll(fetched, zone);
  const entries = files.flatMap((file) => file.entries);
  const warnings = [...(fetched.warnings ?? []), ...files.flatMap((file) => file.warnings)];
  const known = [...(fetched.owners ?? []), ...files.map(({ name }) => name)].filter((name) => name.includes("@"));
  const owner = me ? { addresses: me.map(fold) } : ownerOf(entries, known.map(fold));
  const occurrences = [...groupBy(entries, ({ uid }) => uid).values()].flatMap((series) => {
    try {
      return occurrencesOf(series, span);
    } catch {
      const [first] = series;
      const name = series.some(({ isPrivate }) => isPrivate)
        ? "A private event"
        : `The event "${shorten(redact(first.title), LONGEST.name)}"`;
      const day = iso(first.start.wall).slice(0, 10);
      warnings.push(
        `${name} of ${day} is left out: its rule for repeating is wrong, or repeats too often. Mend it in its app.`,
      );
      return [];
    }
  });
  const bookings = occurrences.map((occurrence) => bookingOf(occurrence, owner, reading));
  const isOwnerKnown =
    me !== undefined ||
    entries.some(({ people }) => people.some(({ address = "" }) => owner.addresses.includes(address)));
  const more = warnings.length > MOST_WARNINGS ? [`${warnings.length - MOST_WARNINGS} more events were skipped.`] : [];
  return {
    bookings,
    warnings: [...warnings.slice(0, MOST_WARNINGS), ...more, ...doubtsAbout(bookings, isOwnerKnown)].map(redact),
  };
}
