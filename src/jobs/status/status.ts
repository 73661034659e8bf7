import { messageOf } from "../../base/errors.ts";
import { lastRunOf } from "../../base/files/job-record.ts";
import { nextRun, overdueAt } from "../../base/time/cron.ts";
import { iso } from "../../base/time/zone.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Stats } from "../../payload/stats.ts";
import { preflightAgent } from "../../runtimes/preflight-agent.ts";
import { readForgettings } from "../../sources/forgotten/record.ts";
import { type History, readHistory } from "../compile/history.ts";
import { type ListedSuggestion, readSuggestions } from "../compile/suggestions.ts";
import { check, describeDrift } from "../guard/guard.ts";
import { jobsOf } from "../schedule/jobs.ts";
import { isScheduled } from "../schedule/standing.ts";

export interface AgentStatus extends Pick<Stats, "agent" | "stale" | "warnings"> {
  ok: boolean;
  /** Why it is not ok, each with its fix. */
  faults: string[];
  /** The lines of its notes that may be outdated. */
  found: ListedSuggestion[];
  ageSeconds: number | null;
  bytes: number | null;
  tokens: number | null;
  budgetTokens: number;
  budgetShare: number | null;
  lastRun: string | null;
  nextRun: string;
}

export interface JobStatus {
  job: string;
  notes: string[];
  ok: boolean;
  faults: string[];
  lastRun: string | null;
  nextRun: string;
}

export interface Status {
  ok: boolean;
  at: string;
  /** Unless this is true, each `nextRun` only says when a run is due. Null when the scheduler cannot be asked. */
  scheduled: boolean | null;
  agents: AgentStatus[];
  jobs: JobStatus[];
}

/** What the page shows besides. */
export type Details = Map<string, { stats?: Stats; history: History }>;

function agentStatus(agent: Agent, config: Config, now: number, details: Details): AgentStatus {
  const { stats, fault } = preflightAgent(agent, now, config.timezone);
  const faults = fault ? [`${fault.reason} ${fault.fix}`] : [];
  let history: History = { payloads: [], troubles: [] };
  let found: ListedSuggestion[] = [];
  const warnings = [...(stats?.warnings ?? [])];
  try {
    const guard = check(config, agent);
    faults.push(...guard.drift.map(describeDrift));
    warnings.push(...guard.warnings.map((message) => ({ source: "guard", message })));
    history = readHistory(config.stateDir, agent.name);
    found = readSuggestions(config.stateDir, agent.name);
    for (const { id, state, agent: name = agent.name } of readForgettings(config.stateDir).entries) {
      if (name !== agent.name) continue;
      if (state === "erasing") faults.push(`A \`forget\` (${id}) did not finish, so copies may remain. Run it again.`);
      if (state === "hidden")
        warnings.push({
          source: "forget",
          message: `It has hidden some words from itself (${id}). \`boot-payload forget --hidden\` shows them.`,
        });
    }
  } catch (error) {
    faults.push(messageOf(error));
  }
  details.set(agent.name, { stats, history });
  const { lastRun } = history;
  if (lastRun?.failure) faults.push(`The last compile failed: ${lastRun.failure}`);
  return {
    agent: agent.name,
    ok: faults.length === 0 && stats?.stale.length === 0,
    faults,
    ageSeconds: stats ? Math.round((now - Date.parse(stats.compiledAt)) / 1000) : null,
    bytes: stats?.bytes ?? null,
    tokens: stats?.tokens ?? null,
    budgetTokens: agent.budget.tokens,
    budgetShare: stats ? Number((stats.tokens / agent.budget.tokens).toFixed(4)) : null,
    stale: stats?.stale ?? [],
    warnings,
    found,
    lastRun: lastRun ? iso(lastRun.at) : (stats?.compiledAt ?? null),
    nextRun: iso(nextRun(agent.schedule, now, config.timezone)),
  };
}

/** The jobs whose outcome is not part of an agent's status. One that was only ever run by hand is not held to its schedule. */
export function jobStatuses(config: Config, now: number): JobStatus[] {
  return jobsOf(config)
    .filter((job) => !job.agents && job.name !== "guard")
    .map(({ name, cron }): JobStatus => {
      const last = lastRunOf(config.stateDir, name);
      const isLate = last?.scheduled && now > overdueAt(cron, last.at, config.timezone);
      const faults = [
        ...(last?.faults ?? []),
        ...(isLate ? ["It is overdue. Run `boot-payload doctor` to see why the schedule stopped."] : []),
      ];
      return {
        job: name,
        notes: last?.notes ?? [],
        ok: faults.length === 0,
        faults,
        lastRun: last ? iso(last.at) : null,
        nextRun: iso(nextRun(cron, now, config.timezone)),
      };
    });
}

export function readStatus(config: Config, agents: Agent[], now: number): { status: Status; details: Details } {
  const details: Details = new Map();
  const parts = {
    agents: agents.map((agent) => agentStatus(agent, config, now, details)),
    jobs: jobStatuses(config, now),
  };
  return {
    status: {
      ok: [...parts.agents, ...parts.jobs].every(({ ok }) => ok),
      at: iso(now),
      scheduled: isScheduled(config),
      ...parts,
    },
    details,
  };
}
