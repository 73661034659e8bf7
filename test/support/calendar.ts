import { section, team } from "./team.ts";

export const ME = "ada@lund.example";

/** An event of the given lines. It starts at `start`, which may bring parameters. */
export const event = (title, start, ...lines) =>
  [
    "BEGIN:VEVENT",
    ...(lines.some((line) => line.startsWith("UID")) ? [] : [`UID:${title}`]),
    "DTSTAMP:20260101T000000Z",
    `SUMMARY:${title}`,
    `DTSTART${start.includes(":") ? ";" : ":"}${start}`,
    ...lines,
    "END:VEVENT",
  ].join("\r\n");

export const guest = (name, address, answer = "ACCEPTED") =>
  `ATTENDEE;CN="${name}";PARTSTAT=${answer}:mailto:${address}`;

export const ics = (...parts) =>
  ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:test", ...parts, "END:VCALENDAR", ""].join("\r\n");

/** A team whose agent reads `work.ics`. */
export const withCalendar = (text, { files = {}, agent = {}, calendar = {}, top = {} } = {}) =>
  team(
    { "work.ics": text, ...files },
    { calendar: {}, ...agent },
    { calendars: [{ name: "work", path: "work.ics", ...calendar }], ...top },
  );

/** The lines of Calendar, each after its day of the month and without its id. */
export function agendaIn(payload) {
  let day = "";
  return section(payload, "Calendar")
    .split("\n")
    .flatMap((line) => {
      day = /^#### \d{4}-(\d\d-\d\d)/.exec(line)?.[1] ?? day;
      return /\[e\w{5}\]/.test(line) ? `${day} ${line.replace(/ \[e\w{5}\]/, "")}` : [];
    });
}
