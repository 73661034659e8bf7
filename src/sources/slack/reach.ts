import { windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";

/** What to read or show of a channel. Times are the starts of the two windows. */
export interface Reach {
  messages: number;
  scan: number;
  since: number;
  threadsSince: number;
}

/** As far as any of these agents needs. */
export function reachOf(settings: Agent["slack"][], now: number, zone: string): Reach {
  const most = (key: "messages" | "scan" | "days" | "threadHours"): number =>
    Math.max(0, ...settings.map((slack) => slack[key]));
  return {
    messages: most("messages"),
    scan: most("scan"),
    since: windowStart(now, most("days") * 24, zone),
    threadsSince: windowStart(now, most("threadHours"), zone),
  };
}

/** The start of the longer of the two windows. */
export const startOf = ({ since, threadsSince }: Reach): number => Math.min(since, threadsSince);

export const EVERYTHING: Reach = {
  messages: Number.POSITIVE_INFINITY,
  scan: Number.POSITIVE_INFINITY,
  since: 1,
  threadsSince: 1,
};
