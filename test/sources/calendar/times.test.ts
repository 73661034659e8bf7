import { expect, test } from "vitest";
import { agendaIn, event, ics, withCalendar } from "../../support/calendar.ts";
import { section } from "../../support/team.ts";

/** Today is Thursday, 12 March 2026. New York's clocks changed on the 8th, and Berlin's do on the 29th. */
async function compiled(parts, { timezone = "Europe/Berlin", days = 7 } = {}) {
  return withCalendar(ics(...parts), { agent: { calendar: { days } }, top: { timezone } }).compile();
}
const listed = async (...args) => agendaIn((await compiled(...args)).text);

const weekly = (...lines) =>
  event("Sync", "TZID=Europe/Berlin:20260105T090000", "DURATION:PT30M", "RRULE:FREQ=WEEKLY;BYDAY=MO,FR", ...lines);
const change = (of, start, ...lines) => event("Sync", start, "DURATION:PT30M", `RECURRENCE-ID${of}`, ...lines);

const OFFICE_ZONE = [
  "BEGIN:VTIMEZONE\r\nTZID:Office",
  "BEGIN:STANDARD\r\nDTSTART:16011104T020000\r\nRRULE:FREQ=YEARLY;BYDAY=1SU;BYMONTH=11\r\nTZOFFSETFROM:-0400\r\nTZOFFSETTO:-0500\r\nEND:STANDARD",
  "BEGIN:DAYLIGHT\r\nDTSTART:16010311T020000\r\nRRULE:FREQ=YEARLY;BYDAY=2SU;BYMONTH=3\r\nTZOFFSETFROM:-0500\r\nTZOFFSETTO:-0400\r\nEND:DAYLIGHT",
  "END:VTIMEZONE",
].join("\r\n");

test.each([
  ["TZID=America/New_York:", "14:00"],
  ["TZID=Eastern Standard Time:", "14:00"],
  ['TZID="Central Asia Standard Time":', "04:00"],
  ["TZID=/mozilla.org/20050126_1/America/New_York:", "14:00"],
  ['TZID="(UTC-05:00) Eastern Time (US & Canada)":', "14:00"],
  ["TZID=(UTC+00:00) Dublin, Edinburgh, Lisbon, London:", "10:00"],
  ['TZID="(UTC-07:00) Chihuahua, La Paz, Mazatlan":', "17:00"],
  ['TZID="(UTC+05:30) Chennai, Kolkata, Mumbai, New Delhi":', "04:30"],
  ["TZID=GMT-0400:", "14:00"],
  ["TZID=Office:", "14:00"],
  ["", "09:00"],
])("09:00 with %j is %s in Berlin", async (zone, time) => {
  expect(await listed([OFFICE_ZONE, event("Call", `${zone}20260313T090000`)])).toEqual([`03-13 ${time} Call`]);
});

test("a time with no zone is in the calendar's own, if it has one", async () => {
  expect(await listed(["X-WR-TIMEZONE:Asia/Tokyo", event("Call", "20260313T090000")])).toEqual(["03-13 01:00 Call"]);
});

test.each(["Moon Base", "BST"])("a time in the zone %s stays as it is written, and says so", async (zone) => {
  const { text } = await compiled([event("Call", `TZID=${zone}:20260313T090000`)]);
  expect(agendaIn(text)).toEqual([`03-13 09:00 Call · this time is in the unknown zone "${zone}"`]);
  expect(section(text, "Status")).toContain(`The time zone "${zone}" is not known`);
});

test("a series keeps its own zone's hour when the clocks change", async () => {
  const series = event("Sync", "TZID=America/New_York:20250103T090000", "RRULE:FREQ=WEEKLY");
  expect(await listed([series], { days: 23 })).toEqual([
    "03-13 14:00 Sync",
    "03-20 14:00 Sync",
    "03-27 14:00 Sync",
    "04-03 15:00 Sync",
  ]);
});

test.each([
  ["an exception", [weekly("EXDATE;TZID=Europe/Berlin:20260313T090000")], ["03-16 09:00"]],
  ["an exception in UTC", [weekly("EXDATE:20260306T080000Z,20260313T080000Z")], ["03-16 09:00"]],
  ["an exception by its day", [weekly("EXDATE;VALUE=DATE:20260316")], ["03-13 09:00"]],
  ["an added day", [weekly("RDATE:20260314T110000Z")], ["03-13 09:00", "03-14 12:00", "03-16 09:00"]],
  ["a moved event", [weekly(), change(":20260313T080000Z", "20260317T140000Z")], ["03-16 09:00", "03-17 15:00"]],
  [
    "one that is moved in from afar",
    [change(":20260501T070000Z", "20260312T140000Z"), weekly()],
    ["03-12 15:00", "03-13 09:00", "03-16 09:00"],
  ],
  ["one that is moved away", [weekly(), change(":20260313T080000Z", "20260601T140000Z")], ["03-16 09:00"]],
  [
    "one that is moved twice",
    [
      weekly(),
      change(":20260313T080000Z", "20260313T160000Z", "SEQUENCE:10"),
      change(":20260313T080000Z", "20260313T140000Z", "SEQUENCE:9"),
    ],
    ["03-13 17:00", "03-16 09:00"],
  ],
  [
    "a cancelled event",
    [weekly(), change(":20260313T080000Z", "20260313T080000Z", "STATUS:CANCELLED")],
    ["03-16 09:00"],
  ],
  ["a cancelled series", [weekly("STATUS:CANCELLED"), change(":20260313T080000Z", "20260317T140000Z")], []],
  [
    "a change to all later ones",
    [weekly(), change(";RANGE=THISANDFUTURE:20260202T080000Z", "TZID=Europe/Berlin:20260202T110000")],
    ["03-13 11:00", "03-16 11:00"],
  ],
  ["a change with no series", [change(":20260313T080000Z", "20260313T100000Z")], ["03-13 11:00"]],
  ["a newer edition", [weekly("SEQUENCE:1"), event("Sync", "20260314T100000Z", "SEQUENCE:2")], ["03-14 11:00"]],
  [
    "two events with one UID",
    [event("Sync", "20260313T100000Z"), event("Sync", "20260314T100000Z")],
    ["03-13 11:00", "03-14 11:00"],
  ],
])("%s is followed", async (_, parts, times) => {
  expect((await listed(parts)).map((line) => line.slice(0, 11))).toEqual(times);
});

test.each([
  ["20260310T090000Z", "FREQ=DAILY;COUNT=4", ["03-12", "03-13"]],
  ["20260310T090000Z", "FREQ=DAILY;UNTIL=20260313T090000Z", ["03-12", "03-13"]],
  ["20260310T090000Z", "FREQ=DAILY;UNTIL=20260313T085959Z", ["03-12"]],
  ["20260310T090000Z", "FREQ=DAILY;UNTIL=20260313", ["03-12", "03-13"]],
  ["19990115T090000Z", "FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=11", ["03-16"]],
  ["VALUE=DATE:19800314", "FREQ=YEARLY", ["03-14"]],
  // Outlook gives the last day's midnight, and Google the second before the next.
  ["VALUE=DATE:20260310", "FREQ=DAILY;UNTIL=20260312T230000Z", ["03-12", "03-13"]],
  ["VALUE=DATE:20260310", "FREQ=DAILY;UNTIL=20260314T035959Z", ["03-12", "03-13"]],
])("from %s, %s gives %j", async (start, rule, days) => {
  const lines = await listed([event("Run", start, `RRULE:${rule}`)], { timezone: "America/Los_Angeles" });
  expect(lines.map((line) => line.slice(0, 5))).toEqual(days);
});

test.each(["Pacific/Kiritimati", "Pacific/Pago_Pago"])("an all-day event keeps its days in %s", async (timezone) => {
  const parts = [event("Fair", "VALUE=DATE:20260314", "DTEND;VALUE=DATE:20260317"), event("Holiday", "20260318")];
  expect(await listed(parts, { timezone })).toEqual([
    "03-14 all day, through 2026-03-16 Fair",
    "03-18 all day Holiday",
  ]);
});

test("the window has all of today and of its last day, and what is still going on", async () => {
  const parts = [
    event("Over", "VALUE=DATE:20260311"),
    event("Ended at midnight", "20260311T220000", "DTEND:20260312T000000"),
    event("Night train", "20260311T220000", "DTEND:20260312T060000"),
    event("Breakfast", "20260312T070000", "DURATION:PT1H"),
    event("Late", "20260313T233000", "DURATION:PT1H"),
    event("Beyond", "20260314T000000"),
  ];
  expect(await listed(parts, { days: 1 })).toEqual([
    "03-12 since 2026-03-11 22:00 to 2026-03-12 06:00 Night train",
    "03-12 07:00 to 08:00 Breakfast",
    "03-13 23:30 to 2026-03-14 00:30 Late",
  ]);
});

test.each(["FREQ=SECONDLY", "FREQ=MINUTELY;INTERVAL=10", "FREQ=OFTEN", "FREQ=DAILY;UNTL=20200101"])(
  "the rule %s costs only its own event, and is named",
  async (rule) => {
    const { text } = await compiled([
      event("Spam", "20200101T000000Z", `RRULE:${rule}`),
      event("Call", "20260313T090000"),
    ]);
    expect(agendaIn(text)).toEqual(["03-13 09:00 Call"]);
    expect(text).toContain('The event "Spam" of 2020-01-01 is left out');
  },
);

test("rules that never match, in an event or in a zone, come to an end", async () => {
  const never = "FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30";
  const parts = [
    OFFICE_ZONE.replace("FREQ=YEARLY;BYDAY=1SU;BYMONTH=11", never),
    event("Never", "20200101T000000Z", `RRULE:${never}`),
    event("Call", "TZID=Office:20260313T090000"),
  ];
  expect(await listed(parts)).toEqual(['03-13 09:00 Call · this time is in the unknown zone "Office"']);
});

test("Outlook's own marks are followed", async () => {
  const parts = [
    event(
      "Fair",
      "TZID=Pacific Standard Time:20260316T000000",
      "DTEND;TZID=Pacific Standard Time:20260317T000000",
      "X-MICROSOFT-CDO-ALLDAYEVENT:TRUE",
    ),
    event("Canceled: Board", "20260313T090000", "STATUS:CONFIRMED"),
    event("Maybe", "20260314T090000", "STATUS:CONFIRMED", "X-MICROSOFT-CDO-BUSYSTATUS:TENTATIVE"),
  ];
  expect(await listed(parts)).toEqual(["03-14 09:00 Maybe · tentative", "03-16 all day Fair"]);
});

test("a change that gives only its time keeps the series' title, guests and place", async () => {
  const bare = event("", "20260313T100000Z", "UID:Sync", "RECURRENCE-ID:20260313T080000Z");
  expect((await listed([weekly("LOCATION:Dock", "ATTENDEE:mailto:sam@x.example"), bare]))[0]).toBe(
    "03-13 11:00 Sync · with sam@x.example · at Dock",
  );
});
