/** What the terminal and the page both say about the schedule. */

import { localStamp } from "../../base/time/zone.ts";
import type { Status } from "./status.ts";

export function runsInWords(
  { lastRun, nextRun }: { lastRun: string | null; nextRun: string },
  { scheduled }: Status,
  zone: string,
): string {
  const stamp = (time: string): string => localStamp(Date.parse(time), zone);
  const next = scheduled === false ? "not scheduled" : `next ${scheduled ? "run" : "due"} ${stamp(nextRun)}`;
  return `${lastRun ? `last run ${stamp(lastRun)}` : "never run"}, ${next}`;
}

export function scheduleAdvice({ scheduled }: Status): string | undefined {
  if (scheduled) return undefined;
  return scheduled === null
    ? "Units are installed, but their scheduler could not be asked whether they run. `boot-payload doctor` says more."
    : "No daemon or timer of ours will refresh the payloads. Run `boot-payload schedule install`, or keep `boot-payload daemon` running.";
}
