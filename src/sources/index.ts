import type { Agent } from "../config/schema.ts";
import { messageOf } from "../errors.ts";
import { type Collected, merge } from "../item.ts";
import type { Run } from "../run.ts";
import type { Source, SourceContext } from "../source.ts";
import { customSource } from "./custom.ts";
import { feedbackSource } from "./feedback.ts";
import { inboxSource } from "./inbox.ts";
import { dailyNotesSource } from "./notes/daily.ts";
import { docsSource } from "./notes/docs.ts";
import { memorySource } from "./notes/memory.ts";
import { slackSource } from "./slack/index.ts";

export function sourcesOf(agent: Agent, run: Run): Source<Partial<Collected>>[] {
  return [
    docsSource(agent, run),
    memorySource(agent, run),
    dailyNotesSource(agent, run),
    feedbackSource(agent, run),
    inboxSource(agent, run),
    slackSource(agent, run),
    ...agent.sources.map((source, index) => customSource(source, index, run)),
  ];
}

export function contextOf(agent: Agent, run: Run): SourceContext {
  return {
    now: new Date(run.now),
    timezone: run.zone,
    agent: agent.name,
    workspace: agent.workspace,
    get signal() {
      return run.deadline().signal;
    },
  };
}

/** All that an agent's sources hold. One that fails costs only itself. */
export async function collect(agent: Agent, run: Run): Promise<Collected> {
  const parts = sourcesOf(agent, run).map(async (source): Promise<Partial<Collected>> => {
    try {
      return await source.collect(contextOf(agent, run));
    } catch (error) {
      return { stale: [{ source: source.name, since: null, message: messageOf(error) }] };
    }
  });
  const { items, warnings, stale, skipped } = merge(await Promise.all(parts));
  const distinct = <Value extends { message: string }>(values: Value[]): Value[] => [
    ...new Map(
      values.map((value) => [JSON.stringify(value), { ...value, message: run.redact(value.message) }]),
    ).values(),
  ];
  // Ids tie the later stages together, so a repeated one gets a number.
  const ids = new Set<string>();
  const unique = items.map((item) => {
    const id = ids.has(item.id) ? `${item.id}~${ids.size}` : item.id;
    ids.add(id);
    return id === item.id ? item : { ...item, id };
  });
  return { items: unique, skipped, warnings: distinct(warnings), stale: distinct(stale) };
}
