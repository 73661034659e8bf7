/** The pairs that stand, however they were found. */

import { Fault, messageOf } from "../../base/errors.ts";
import type { Item } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { isNote, type Pair } from "../../payload/updates/pair.ts";
import { collect } from "../../sources/index.ts";
import { buildPayload, createBuilder } from "../compile/build.ts";
import { type Found, listed, saveOutdated } from "../compile/outdated.ts";
import { startRun } from "../run.ts";

export interface Standing {
  agent: Agent;
  /** All the notes of that agent. */
  notes: Item[];
  pair: Pair;
  found: Found;
}

/** Every agent's pairs, as a compile would have them now. */
export async function standingPairs(
  config: Config,
  now: number | undefined,
): Promise<{ standing: Standing[]; warnings: string[] }> {
  const run = startRun(config, { now, offline: true });
  const builder = createBuilder(run, config);
  const result = { standing: [] as Standing[], warnings: [] as string[] };
  for (const agent of config.agents) {
    try {
      const collected = await collect(agent, run);
      const notes = collected.items.filter(isNote);
      const { pairs } = buildPayload(agent, collected, builder).outdated;
      result.standing.push(...pairs.map((pair) => ({ agent, notes, pair, found: listed(pair, run.clean) })));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      result.warnings.push(`What may be outdated for ${agent.name} is not listed. ${messageOf(error)}`);
    }
  }
  return result;
}

/** Each pair once, with the agents that have it. */
export const foundIn = (standing: Standing[]): (Found & { agents: string[] })[] =>
  [...groupBy(standing, ({ found }) => `${found.id} ${found.path}`).values()].flatMap(([first, ...others]) =>
    first ? [{ ...first.found, agents: [...new Set([first, ...others].map(({ agent }) => agent.name))] }] : [],
  );

export function saveLists({ stateDir, agents }: Config, standing: Standing[]): void {
  for (const agent of agents)
    saveOutdated(
      stateDir,
      agent.name,
      standing.filter((one) => one.agent === agent).map(({ found }) => found),
    );
}
