/** Counts the votes on one note. */

import { DAY } from "../../base/time/zone.ts";
import type { Entry } from "../feedback/entry.ts";

const ENOUGH_AGENTS = 3;
const LAPSES_AFTER = 30 * DAY;

export interface Vote {
  agent: string;
  isFlag: boolean;
  time: number;
  /** Its summary is the reason. */
  entry: Entry;
}

export interface Verdict {
  /** Each agent's latest flag that stands, oldest first. */
  flags: Vote[];
  isRetired: boolean;
}

/** `votes` are in time order. `readers` is the number of agents that see the note, or 0 for one that may not be retired. */
export function tally(votes: Vote[], readers: number, now: number): Verdict {
  const needed = readers < 2 ? Number.POSITIVE_INFINITY : Math.min(readers, ENOUGH_AGENTS);
  const standingAt = (time: number, flags: Vote[]): Vote[] =>
    flags.length >= needed ? flags : flags.filter((flag) => time - flag.time <= LAPSES_AFTER);
  let flags: Vote[] = [];
  for (const vote of votes)
    flags = vote.isFlag ? [...standingAt(vote.time, flags).filter(({ agent }) => agent !== vote.agent), vote] : [];
  return { flags: standingAt(now, flags), isRetired: flags.length >= needed };
}
