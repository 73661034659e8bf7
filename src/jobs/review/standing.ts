/** The pairs that stand, however they were found, and a person's decision on one. */

import { Fault, messageOf, UsageFault } from "../../base/errors.ts";
import { withLock } from "../../base/files/lock.ts";
import { groupBy } from "../../base/maps.ts";
import { suggest } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { type Pair, sentenceAround } from "../../payload/updates/pair.ts";
import { appendFeedback } from "../../sources/feedback/append.ts";
import { isSpecific } from "../../sources/feedback/entry.ts";
import { addDecided, readDecided } from "../../sources/findings/store.ts";
import { collect } from "../../sources/index.ts";
import { buildPayload, createBuilder } from "../compile/build.ts";
import { channelOf, type Found, listed, readOutdated, saveOutdated } from "../compile/outdated.ts";
import { startRun } from "../run.ts";
import { TELLING_WORDS } from "./find/check.ts";

interface Standing {
  agent: Agent;
  pair: Pair;
  found: Found;
}

export interface Decided {
  accepted: { id: string; agent: string; entry: string; summary: string }[];
  rejected: string[];
}

/** Every agent's pairs, as a compile would have them now. */
export async function standingPairs(
  config: Config,
  now: number | undefined,
): Promise<{ standing: Standing[]; warnings: string[] }> {
  const run = startRun(config, { now, offline: true });
  const builder = createBuilder(run, config);
  const result = { standing: [] as Standing[], warnings: [] as string[] };
  const hasMessages = ({ slack, conversations, sources }: Agent): boolean =>
    slack.channels.length + sources.length > 0 || conversations !== undefined;
  for (const agent of config.agents.filter(hasMessages)) {
    try {
      const { pairs } = buildPayload(agent, await collect(agent, run), builder).outdated;
      result.standing.push(...pairs.map((pair) => ({ agent, pair, found: listed(pair, run.clean) })));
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

/** "16 March" alone would mark every line with that date, so a few words stand for their whole sentence. */
function oldWording({ pair, found }: Standing): string {
  const old = pair.line.slice(...pair.old);
  const isTelling = found.by === "model" && old.split(/\s+/).length >= TELLING_WORDS && isSpecific(old);
  return isTelling ? old : sentenceAround(pair.line, pair.old);
}

/** Logs the correction for each agent that has the pair, unless it sees the feedback of one that has just logged it. */
function accept(holders: Standing[], config: Config, now: number): Decided["accepted"] {
  const accepted: Decided["accepted"] = [];
  for (const holder of holders) {
    const { agent, pair, found } = holder;
    const sees = (author: string): boolean =>
      author === agent.name || agent.feedback.from === "all" || agent.feedback.from.includes(author);
    if (accepted.some((entry) => sees(entry.agent))) continue;
    const replaces = oldWording(holder);
    const entry = {
      type: "preference_correction",
      summary: found.summary,
      detail: `Accepted in the review. ${found.from} on ${localDate(Date.parse(found.at), config.timezone)}: "${found.quote}"`,
      channel: channelOf(pair),
      // A line of one short word cannot be marked, but the new fact is still worth logging.
      replaces: isSpecific(replaces) ? replaces : undefined,
    };
    accepted.push({
      id: found.id,
      agent: agent.name,
      entry: appendFeedback(entry, agent, now, config.secrets).id,
      summary: found.summary,
    });
  }
  return accepted;
}

function refusalOf(id: string, known: string[], stateDir: string): UsageFault {
  const why = readDecided(stateDir).includes(id)
    ? "was accepted or rejected already."
    : `is not among the lines that may be outdated; its line may have been mended.${suggest(id, known)}`;
  return new UsageFault(`Nothing was changed: ${id} ${why} \`boot-payload status\` lists them.`);
}

/** Turns pairs into ordinary corrections, or dismisses them for good. It calls no model. */
export function decide(
  config: Config,
  options: { accept: string[]; reject: string[]; now?: number },
): Promise<Decided> {
  const { stateDir } = config;
  const ids = [...new Set([...options.accept, ...options.reject])];
  const both = options.accept.find((id) => options.reject.includes(id));
  if (both) throw new UsageFault(`${both} cannot be both accepted and rejected. Choose one.`);
  return withLock(stateDir, "review", async () => {
    const byId = groupBy((await standingPairs(config, options.now)).standing, ({ found }) => found.id);
    const unknown = ids.find((id) => !byId.has(id));
    if (unknown !== undefined) throw refusalOf(unknown, [...byId.keys()], stateDir);
    const decided: Decided = { accepted: [], rejected: [...new Set(options.reject)] };
    for (const id of ids) {
      if (options.accept.includes(id))
        decided.accepted.push(...accept(byId.get(id) ?? [], config, options.now ?? Date.now()));
      addDecided(stateDir, id);
    }
    for (const { name } of config.agents)
      saveOutdated(
        stateDir,
        name,
        readOutdated(stateDir, name).filter(({ id }) => !ids.includes(id)),
      );
    return decided;
  });
}
