/** `facts`: lists what the agents hold as facts, and drops one. */

import type { Warning } from "../../base/collected.ts";
import { UsageFault } from "../../base/errors.ts";
import { withLock } from "../../base/files/lock.ts";
import { type Fact, isFact } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText, fold } from "../../base/text/strings.ts";
import { iso } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { endingInWords } from "../../payload/facts.ts";
import { addClosed } from "../../sources/facts/decisions.ts";
import { collect } from "../../sources/index.ts";
import { startRun } from "../run.ts";

export interface ListedFact {
  id: string;
  subject: string;
  quote: string;
  /** Who said it where, and when. */
  from: string;
  at: string | null;
  context?: { from: string; quote: string };
  until?: string;
  /** What ended it, and when. */
  ended?: string;
  agents: string[];
}

async function factsOf(config: Config, agents: Agent[], now: number | undefined) {
  const run = startRun(config, { now, offline: true, ignoreWindows: true });
  const [held, warnings]: [{ agent: string; fact: Fact }[], Warning[]] = [[], []];
  for (const agent of agents) {
    const collected = await collect(
      { ...agent, inbox: undefined, calendar: undefined, ownSources: [], connectors: [] },
      run,
    );
    held.push(...collected.items.filter(isFact).map((fact) => ({ agent: agent.name, fact })));
    warnings.push(...collected.warnings.filter(({ source }) => source === "facts"));
  }
  return { held, warnings: warnings.map(({ message }) => message), clean: run.clean };
}

function listed(fact: Fact, agents: string[], { label }: Clean, zone: string): ListedFact {
  const { key, group, said, author = "", time, context, until, ending } = fact;
  return {
    id: label(key),
    subject: label(group),
    quote: label(said),
    from: label(author),
    at: time === undefined ? null : iso(time),
    context: context && { from: label(context.message.author ?? ""), quote: label(context.said) },
    until,
    ended: ending && label(endingInWords(ending, zone).replace("\n>", "")),
    agents,
  };
}

interface Query {
  /** A part of the subject, in any letter case. */
  subject?: string;
  withEnded?: boolean;
  now?: number;
}

/** By subject, newest last. It makes no Slack call and writes nothing. */
export async function listFacts(
  config: Config,
  agents: Agent[],
  { subject = "", withEnded, now }: Query,
): Promise<{ facts: ListedFact[]; warnings: string[] }> {
  const { held, warnings, clean } = await factsOf(config, agents, now);
  const wanted = held.filter(({ fact }) => fold(fact.group).includes(fold(subject)) && (withEnded || !fact.ending));
  const alike = groupBy(wanted, ({ fact }) => `${fact.key} ${fact.said} ${fact.ending?.cause}`);
  const facts = [...alike.values()].map((same) => {
    const holders = same.map(({ agent }) => agent);
    return listed(same[0].fact, holders, clean, config.timezone);
  });
  facts.sort((a, b) => compareText(fold(a.subject), fold(b.subject)) || compareText(a.at ?? "", b.at ?? ""));
  return { facts, warnings };
}

/** For every agent, and for good: no later review makes a fact of those words. */
export async function dropFacts(config: Config, ids: string[], now?: number): Promise<ListedFact[]> {
  const { held, clean } = await factsOf(config, config.agents, now);
  const facts = [...new Set(ids)].map((id) => {
    const same = held.filter(({ fact }) => fact.key === id);
    if (!same[0])
      throw new UsageFault(`Nothing was changed: no fact has the id ${id}. \`boot-payload facts\` lists them.`);
    return { fact: same[0].fact, agents: same.map(({ agent }) => agent) };
  });
  const passages = facts.map(({ fact }) => fact.passage);
  await withLock(config.stateDir, "review", () => addClosed(config.stateDir, "dropped", passages));
  return facts.map(({ fact, agents }) => listed(fact, agents, clean, config.timezone));
}
