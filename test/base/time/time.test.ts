import { expect, test } from "vitest";
import { nextRun, overdueAt } from "../../../src/base/time/cron.ts";
import { parseTime } from "../../../src/base/time/parse.ts";
import { iso, isZone, windowStart } from "../../../src/base/time/zone.ts";

const NY = "America/New_York";

test.each([
  "2026-03-13T18:30:00Z",
  "2026-03-13 14:30",
  "2026/3/13 2:30 PM",
  "13.03.2026 14:30:00",
  "03/13/2026, 2:30 pm",
  "20260313T183000Z",
  "2026-03-14T00:00:00+05:30",
  "Fri, 13 Mar 2026 18:30:00 +0000",
  "March 13th, 2026 at 2:30 PM",
  1773426600,
  "1773426600000",
])("%s is read as the same instant", (spelling) => {
  expect(iso(parseTime(spelling, NY))).toBe("2026-03-13T18:30:00.000Z");
});

test.each(["01/02/2026", "2026-02-30", "yesterday", "12", undefined])("%s is not guessed at", (spelling) => {
  expect(parseTime(spelling, NY)).toBeUndefined();
});

test("a window starts at the same local midnight all day, across a clock change", () => {
  for (const now of ["2026-03-09T00:10:00-04:00", "2026-03-09T23:50:00-04:00"]) {
    expect(iso(windowStart(Date.parse(now), 48, NY))).toBe("2026-03-07T05:00:00.000Z");
  }
});

test.each([
  ["30 2 * * *", "2026-03-08T00:00:00-05:00", "2026-03-08T03:30:00-04:00"],
  ["30 1 * * *", "2026-11-01T01:30:00-04:00", "2026-11-02T01:30:00-05:00"],
  ["*/30 * * * *", "2026-11-01T01:30:00-04:00", "2026-11-01T01:00:00-05:00"],
  ["0 7 * * 1", "2026-03-12T12:00:00Z", "2026-03-16T07:00:00-04:00"],
  ["0 7 * * 7", "2026-03-12T12:00:00Z", "2026-03-15T07:00:00-04:00"],
])("%s after %s fires at %s", (cron, after, next) => {
  expect(nextRun(cron, Date.parse(after), NY)).toBe(Date.parse(next));
});

test("a payload is overdue after two intervals, and not during a scheduled pause", () => {
  expect(iso(overdueAt("*/30 * * * *", Date.parse("2026-03-12T10:29:00Z"), "UTC"))).toBe("2026-03-12T11:29:00.000Z");
  expect(iso(overdueAt("0 9-17 * * *", Date.parse("2026-03-12T17:00:00Z"), "UTC"))).toBe("2026-03-13T10:00:00.000Z");
});

test("a zone is known by any of its names, and a name that is none is refused", () => {
  expect(
    [NY, "UTC", "Asia/Kolkata", "Asia/Calcutta", "US/Eastern", "europe/berlin"].filter((zone) => !isZone(zone)),
  ).toEqual([]);
  expect(["", "Mars/Olympus", "New York"].filter(isZone)).toEqual([]);
});
