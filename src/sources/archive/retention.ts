/** How long an archive is kept: as long as any agent that ever read it wants, by a clock that can be believed. */

import { DAY } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";

/** All in days. A clock that is further ahead of the last run than this may have jumped. */
const LONGEST_STEP = 2;
/** Such a clock is believed once it has run on for this long, unless it has leapt again. */
const PROBATION = { least: 7, most: 60 };

export const KINDS = ["slack", "conversations", "mail"] as const;
export type Kind = (typeof KINDS)[number];

export type Owner = Pick<Agent, "name" | "workspace" | "history" | "slack" | "conversations" | "inbox">;

/** An agent that has read an archive, as it was last seen in the config. `days` is null for no limit. */
interface Keeper {
  name: string;
  workspace: string;
  days: number | null;
}

export interface Retention {
  keepers: Keeper[];
  /** In days since 1970: the last on which the clock was believed, and the first of a doubt that has not ended. */
  believed?: number;
  doubted?: number;
}

export const dayOf = (time: number): number => Math.floor(time / DAY);

/** A limit never cuts into a window. With 0, the agent keeps no archive. */
export function daysKept({ history, slack, conversations }: Owner, kind: Kind): number {
  if (history.days === 0) return 0;
  const windows = {
    slack: [slack.days, Math.ceil(slack.threadHours / 24)],
    conversations: [conversations?.days ?? 0],
    mail: [],
  };
  return Math.max(history.days, ...windows[kind]);
}

/** An agent that has left the config keeps its say, as it may be back. One that was renamed is known by its workspace. */
export function keepersOf(old: Keeper[], readers: Owner[], agents: Owner[], kind: Kind): Keeper[] {
  const toKeeper = (agent: Owner): Keeper => {
    const days = daysKept(agent, kind);
    return { name: agent.name, workspace: agent.workspace, days: Number.isFinite(days) ? days : null };
  };
  const newcomers = agents.filter(({ name }) => !old.some((keeper) => keeper.name === name));
  const updated = old.map((keeper) => {
    const agent =
      agents.find(({ name }) => name === keeper.name) ??
      newcomers.find(({ workspace }) => workspace === keeper.workspace);
    return agent ? toKeeper(agent) : keeper;
  });
  return [...new Map([...updated, ...readers.map(toKeeper)].map((keeper) => [keeper.name, keeper])).values()];
}

/** An archive that is nobody's has no limit. */
export const limitOf = ({ keepers }: Retention): number =>
  keepers.length === 0 ? Infinity : Math.max(...keepers.map(({ days }) => days ?? Infinity));

/** A clock that has gone back is always believed, as that erases nothing. */
export function judgeClock(
  { believed, doubted }: Omit<Retention, "keepers">,
  today: number,
): Omit<Retention, "keepers"> {
  if (believed !== undefined && today - believed <= LONGEST_STEP) return { believed: today };
  const waited = today - (doubted ?? today);
  if (waited < 0 || waited > PROBATION.most) return { believed, doubted: today };
  return waited >= PROBATION.least ? { believed: today } : { believed, doubted: doubted ?? today };
}
