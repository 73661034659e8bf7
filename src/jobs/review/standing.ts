/** What waits for a person: the suggestions that stand, however they were found, and the lines that corrections mark. */

import { Fault, messageOf } from "../../base/errors.ts";
import type { Note } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Clean } from "../../clean/clean.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { applyCorrections } from "../../payload/corrections/index.ts";
import { canBeOutdated, type Suggestion } from "../../payload/suggestions/suggestion.ts";
import { collect } from "../../sources/index.ts";
import { buildPayload, createBuilder } from "../compile/build.ts";
import { type ListedSuggestion, listed, saveSuggestions } from "../compile/suggestions.ts";
import { startRun } from "../run.ts";
import { type Marked, markedAmong } from "./apply/outdated.ts";

export interface Standing {
  agent: Agent;
  /** All the notes of that agent. */
  notes: Note[];
  suggestion: Suggestion;
  found: ListedSuggestion;
}

/** Every agent's suggestions, as a compile would have them now. */
export async function standingSuggestions(
  config: Config,
  now: number | undefined,
): Promise<{ standing: Standing[]; marked: Marked[]; warnings: string[] }> {
  const run = startRun(config, { now, offline: true });
  const builder = createBuilder(run, config);
  const result = { standing: [] as Standing[], marked: [] as Marked[], warnings: [] as string[] };
  for (const agent of config.agents) {
    try {
      const collected = await collect(agent, run);
      const notes = collected.items.filter(canBeOutdated);
      const suggestions = buildPayload(agent, collected, builder).suggestions.standing;
      result.marked.push(...markedAmong(applyCorrections(collected).items));
      result.standing.push(
        ...suggestions.map((suggestion) => ({ agent, notes, suggestion, found: listed(suggestion, run.clean) })),
      );
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      result.warnings.push(`What may be outdated for ${agent.name} is not listed. ${messageOf(error)}`);
    }
  }
  return result;
}

/** Each suggestion once, with the agents that have it. */
export const foundIn = (standing: Standing[]): (ListedSuggestion & { agents: string[] })[] =>
  [...groupBy(standing, ({ found }) => `${found.id} ${found.path}`).values()].map((same) => ({
    ...same[0].found,
    agents: [...new Set(same.map(({ agent }) => agent.name))],
  }));

/** A correction, with the notes that still hold the wording which it replaced. */
export interface Unmended {
  id: string;
  summary: string;
  paths: string[];
}

export const unmendedIn = (marked: Marked[], { label }: Clean): Unmended[] =>
  [...groupBy(marked, ({ mark }) => mark.id)].map(([id, own]) => ({
    id: label(id),
    summary: label(own[0].summary),
    paths: [...new Set(own.map(({ note }) => label(note.title)))],
  }));

export function saveLists({ stateDir, agents }: Config, standing: Standing[]): void {
  for (const agent of agents)
    saveSuggestions(
      stateDir,
      agent.name,
      standing.filter((one) => one.agent === agent).map(({ found }) => found),
    );
}
