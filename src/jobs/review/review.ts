import { asJob, type JobOptions, type JobResult } from "../../base/files/job-record.ts";
import type { Config } from "../../config/schema.ts";
import { openAnswerCache } from "../../model/cache.ts";
import type { Usage } from "../../model/client.ts";
import { openModel } from "../../model/client.ts";
import type { ListedSuggestion } from "../compile/suggestions.ts";
import { startRun } from "../run.ts";
import { findFacts, type Search } from "./find/find.ts";
import { foundIn, saveLists, standingSuggestions, type Unmended, unmendedIn } from "./standing.ts";
import { sortFeedback, type Tiers } from "./tiers.ts";

const MOST_NOTED_WARNINGS = 5;

export interface Review extends Tiers, JobResult {
  /** The lines that may be outdated and wait for a person, new or not. */
  found: (ListedSuggestion & { agents: string[] })[];
  unmended: Unmended[];
  /** What was asked of a model, when there is one. */
  model?: Usage & Pick<Search, "asked" | "waiting" | "kept" | "dropped">;
}

export const silenceNote = (agent: string): string =>
  `${agent} was active but logged no feedback all week. Check the trigger rules in its AGENTS.md.`;

async function reviewAll(config: Config, { now, dryRun }: JobOptions): Promise<Review> {
  const run = startRun(config, { now, freshChannels: true });
  const context = { ...config, cache: openAnswerCache(config.stateDir) };
  const model = dryRun ? undefined : config.model && openModel(config.model, context);
  const { headlines, ...tiers } = await sortFeedback(config, run, model, dryRun);
  const search = model && (await findFacts(config, model, run, now));
  const { standing, marked, warnings: unlisted } = await standingSuggestions(config, now);
  if (!dryRun) saveLists(config, standing);

  const { asked = 0, waiting = 0, kept = 0, dropped = 0 } = search ?? {};
  const warnings = [...new Set([...(search?.warnings ?? []), ...tiers.warnings, ...unlisted])];
  return {
    ...tiers,
    found: foundIn(standing),
    unmended: unmendedIn(marked, run.clean),
    model: model && { asked, waiting, kept, dropped, ...model.usage },
    warnings,
    faults: [...new Set([...tiers.faults, ...(search?.faults ?? [])])],
    notes: [...headlines, ...tiers.silent.map(silenceNote), ...warnings.slice(0, MOST_NOTED_WARNINGS)],
  };
}

/** Acts on the agents' new feedback, and looks for the facts and corrections that nobody logged. */
export const review = (config: Config, options: JobOptions = {}): Promise<Review> =>
  asJob(config, "review", options, () => reviewAll(config, options));
