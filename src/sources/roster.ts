/** Which agent has worked in which folder, and until when. The config tells only of today, and transcripts outlast it. */

import fs from "node:fs";
import path from "node:path";
import { readDisposable, writeState } from "../base/files/state.ts";
import type { Agent, Config } from "../config/schema.ts";

type Team = Pick<Config, "file" | "stateDir" | "agents">;

export interface Stay extends Pick<Agent, "name" | "workspace" | "output"> {
  /** When a run first saw the agent there, and when one first missed it. */
  from: number;
  until?: number;
}

export interface Roster {
  /** Oldest first. */
  stays: Stay[];
  /** The new name of each agent that was renamed since the roster was saved, by its old one. */
  renames: Map<string, string>;
}

export const isPresent = ({ until }: Stay): boolean => until === undefined;

const fileOf = ({ stateDir }: Team): string => path.join(stateDir, "roster.json");

type Place = Pick<Agent, "name" | "workspace">;

const isAt = (a: Place, b: Place): boolean => a.name === b.name && a.workspace === b.workspace;

/** Paths are stored from the config's folder, so that a copy of the whole team says nothing of the original. */
const withPaths = (stays: Stay[], change: (file: string) => string): Stay[] =>
  stays.map((stay) => ({ ...stay, workspace: change(stay.workspace), output: change(stay.output) }));

function storedStays(team: Team): Stay[] {
  try {
    return withPaths(readDisposable<Stay[]>(fileOf(team)) ?? [], (file) => path.resolve(team.file, "..", file));
  } catch {
    // Saving reports the fault.
    return [];
  }
}

/** A new name in a folder that still has the old one's payload is the same agent. In a fresh folder it is another. */
function renamesIn(present: Stay[], agents: Agent[]): Map<string, string> {
  const missed = present.filter((stay) => !agents.some((agent) => isAt(agent, stay)) && fs.existsSync(stay.output));
  const renames = new Map<string, string>();
  for (const agent of agents.filter((one) => !present.some((stay) => isAt(one, stay)))) {
    const there = missed.filter(({ name, workspace }) => workspace === agent.workspace && !renames.has(name));
    const former = there.find(({ output }) => output === agent.output) ?? there[0];
    if (former) renames.set(former.name, agent.name);
  }
  return renames;
}

/** The saved roster, brought up to date with the config. Writes nothing. */
export function rosterOf(team: Team): Roster {
  const [stored, now] = [storedStays(team), Date.now()];
  const renames = renamesIn(stored.filter(isPresent), team.agents);
  const known = stored.map((stay) => ({ ...stay, name: renames.get(stay.name) ?? stay.name }));
  const past = known
    .filter((stay) => !team.agents.some((agent) => isAt(agent, stay)))
    .map((stay) => ({ ...stay, until: stay.until ?? now }));
  const present = team.agents.map(({ name, workspace, output }) => {
    const { from = now } = known.find((stay) => isPresent(stay) && isAt(stay, { name, workspace })) ?? {};
    return { name, workspace, output, from };
  });
  return { stays: [...past, ...present], renames };
}

/** Comes after all that is filed under an old name has been moved. */
export function saveRoster(team: Team): void {
  const stays = withPaths(rosterOf(team).stays, (file) => path.relative(path.dirname(team.file), file));
  if (JSON.stringify(stays) !== JSON.stringify(readDisposable(fileOf(team)))) writeState(fileOf(team), stays);
}

/** The last stay of each agent that has left the config. */
export function formerAgents(team: Team): Stay[] {
  const last = new Map(rosterOf(team).stays.map((stay) => [stay.name, stay]));
  return [...last.values()].filter((stay) => !isPresent(stay));
}
