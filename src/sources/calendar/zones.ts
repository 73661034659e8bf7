/** What a calendar means by the name of a time zone. */

import ICAL from "ical.js";
import { loadPackage } from "../../base/load-package.ts";
import { lazy, remember } from "../../base/memo.ts";
import { fromWall, HOUR, isZone, MINUTE, toWall } from "../../base/time/zone.ts";

export interface Zone {
  /** When its clocks show `wall`. */
  instantOf(wall: number): number;
  /** Its name, when nothing says which zone that is. Its times then stay as they are written. */
  unknown?: string;
}

export const zoneNamed = (name: string): Zone => ({ instantOf: (wall) => fromWall(wall, name) });

interface WindowsZones {
  supplemental: { windowsZones: { mapTimezones: { mapZone: Record<"_other" | "_type" | "_territory", string> }[] } };
}

/** Unicode's table. The territory 001 has each name's main zone. */
const windowsZones = lazy(() => {
  const { mapTimezones } = loadPackage<WindowsZones>("cldr-core/supplemental/windowsZones.json").supplemental
    .windowsZones;
  const main = mapTimezones.map(({ mapZone }) => mapZone).filter(({ _territory }) => _territory === "001");
  return new Map(main.map(({ _other, _type }) => [_other.toLowerCase(), _type]));
});

/** Also after a prefix, as in `/mozilla.org/20050126_1/Europe/Berlin`. */
function ianaIn(name: string): string | undefined {
  const parts = name.split("/");
  return [3, 2].map((count) => parts.slice(-count).join("/")).find((end) => end.includes("/") && isZone(end));
}

const CONTINENTS = ["Europe", "America", "Asia", "Africa", "Australia", "Pacific", "Atlantic"];

/** Of a name such as `GMT-0400`, or at the start of an Outlook label. */
function offsetIn(name: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?/.exec(name) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

function winterOffsetOf(zone: string): number {
  const year = new Date().getUTCFullYear();
  return Math.min(...[Date.UTC(year, 0), Date.UTC(year, 6)].map((time) => toWall(time, zone) - time));
}

/**
 * Outlook can write what its menu shows: `(UTC+01:00) Amsterdam, Berlin, Bern` or `(UTC-05:00) Eastern Time (US & Canada)`.
 * A city may have left its label's zone since, so its offset must agree.
 */
function inOutlookLabel(name: string): string | undefined {
  const [, offset = "", label = ""] = /^\((?:UTC|GMT)([^)]*)\) (.+)/.exec(name) ?? [];
  const region = /^(\w+) Time \(US & Canada\)$/.exec(label)?.[1];
  if (region) return windowsZones().get(`${region} Standard Time`.toLowerCase());
  const cities = label
    .split(", ")
    .filter(Boolean)
    .map((city) => city.replaceAll(" ", "_"));
  return cities
    .flatMap((city) => CONTINENTS.map((continent) => `${continent}/${city}`))
    .find((zone) => isZone(zone) && winterOffsetOf(zone) === offsetIn(offset));
}

/** Three letters such as BST or IST stand for several zones. */
const isPlainName = (name: string): boolean => /^(?:UTC|GMT|[CEMW]ET|.{4,})$/i.test(name) && isZone(name);

/** Undefined unless it can be used. ical.js would never finish with some rules that are not yearly. */
function defined(definition: string | undefined): Zone | undefined {
  if (!definition || !/^TZOFFSETTO/im.test(definition) || /^RRULE(?!.*FREQ=YEARLY)/im.test(definition))
    return undefined;
  try {
    const timezone = new ICAL.Timezone(ICAL.Component.fromString(definition));
    const instantOf = (wall: number): number =>
      wall - 1000 * timezone.utcOffset(ICAL.Time.fromJSDate(new Date(wall), true));
    return Number.isFinite(instantOf(0)) ? { instantOf } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * `definitions` has each VTIMEZONE by its name. IANA's own rules go before those, which are often cut short or out of date.
 * `user` is the zone in which the times are shown.
 */
export function zoneFinder(definitions: Map<string, string>, user: string): (name: string) => Zone {
  const zones = new Map<string, Zone>();
  function find(name: string): Zone {
    const iana = ianaIn(name);
    if (iana) return zoneNamed(iana);
    const own = defined(definitions.get(name));
    if (own) return own;
    if (/^(?:(?:UTC|GMT) ?[+-][\d:]+|tzone:\/\/Microsoft\/Utc)$/i.test(name))
      return { instantOf: (wall) => wall - offsetIn(name) };
    const known = isPlainName(name) ? name : (windowsZones().get(name.toLowerCase()) ?? inOutlookLabel(name));
    return known ? zoneNamed(known) : { ...zoneNamed(user), unknown: name };
  }
  return (name) => remember(zones, name, () => find(name));
}
