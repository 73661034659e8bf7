import path from "node:path";
import type { Collected } from "../../base/collected.ts";
import { Fault, messageOf } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { withLock } from "../../base/files/lock.ts";
import { trimLogs } from "../../base/files/logs.ts";
import { keepOutOfGit } from "../../base/files/out-of-git.ts";
import { isInside, LINK_LEAVES, leaves } from "../../base/files/paths.ts";
import { readBytes } from "../../base/files/read.ts";
import { plural } from "../../base/text/strings.ts";
import { selectAgents } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { type Stats, statsFileOf } from "../../payload/stats.ts";
import { refuseNewerStats } from "../../runtimes/stats-file.ts";
import type { Expired } from "../../sources/archive/archives.ts";
import { ignoreInGit, ownFilesIn } from "../../sources/inbox/store.ts";
import { collect } from "../../sources/index.ts";
import { saveRoster } from "../../sources/roster.ts";
import { followRenames } from "../renames.ts";
import { type Run, type RunOptions, startRun } from "../run.ts";
import { buildPayload, createBuilder, statsOf } from "./build.ts";
import { type Outcome, recordCompile } from "./history.ts";
import { payloadFilesOf } from "./payload-files.ts";
import { purgeDeleted, purgePrivate } from "./purge.ts";
import { saveSuggestionRecords } from "./suggestion-records.ts";
import { listed, saveSuggestions } from "./suggestions.ts";
import { claimCache, pruneCache, updateIndex } from "./upkeep.ts";

export interface CompileOptions extends RunOptions {
  /** The default is all. */
  agents?: string[];
  /** Writes nothing, not even a cache. */
  dryRun?: boolean;
  light?: boolean;
}

export interface Compiled {
  payloads: { text: string; stats: Stats }[];
  /** The agents that got no new payload. */
  failures: { agent: string; message: string; exitCode: number }[];
  /** What went wrong in the state folder. It costs speed or history, and never a payload. */
  faults: string[];
  /** What `history.days` erased. */
  expired: Expired[];
}

/** Compiles the payloads of the chosen agents. One agent's failure does not stop the others. */
export function compile(config: Config, options: CompileOptions = {}): Promise<Compiled> {
  const agents = selectAgents(config, options.agents);
  const work = (): Promise<Compiled> => compileAll(agents, config, options);
  return options.dryRun ? work() : withLock(config.stateDir, "compile", work);
}

/**
 * Agents read their files one after another, and then all wait for Slack together. An agent's time is its own reading and
 * its own wait. What several agents share counts for the first of them.
 */
function collectAll(agents: Agent[], run: Run): Promise<{ agent: Agent; collected: Collected; readingMs: number }[]> {
  const begun = agents.map((agent) => {
    const started = performance.now();
    const collecting = collect(agent, run);
    return { agent, collecting, ownMs: performance.now() - started };
  });
  const waitingSince = performance.now();
  return Promise.all(
    begun.map(async ({ agent, collecting, ownMs }) => {
      const collected = await collecting;
      return { agent, collected, readingMs: ownMs + performance.now() - waitingSince };
    }),
  );
}

async function compileAll(agents: Agent[], config: Config, options: CompileOptions): Promise<Compiled> {
  const writes = !options.dryRun;
  if (writes) followRenames(config);
  const run = startRun(config, { ...options, fillsArchive: true, writesArchive: writes, tidiesFacts: writes });
  const { cache, clock, clean } = run;
  const compiled: Compiled = { payloads: [], failures: [], faults: cache.faults, expired: [] };
  const saveState = (save: () => void): void => {
    try {
      if (!options.dryRun) save();
    } catch (error) {
      compiled.faults.push(messageOf(error));
    }
  };
  saveState(() => saveRoster(config));
  const sources = await collectAll(agents, run);

  const servesAll = agents.length === config.agents.length;
  const builder = createBuilder(run, config);
  const { stateDir } = config;

  for (const { agent, collected, readingMs } of sources) {
    options.progress?.(`Compiling ${agent.name}`);
    const began = performance.now() - readingMs;
    let outcome: Outcome;
    try {
      const payload = buildPayload(agent, collected, builder, options.light);
      const stats: Stats = {
        ...statsOf(agent, payload, collected, builder),
        changed: !readBytes(agent.output)?.equals(Buffer.from(payload.text)),
        durationMs: Math.round(performance.now() - began),
        // A fault in a cache may not change the payload, so it is told in the stats alone.
        warnings: [...payload.warnings, ...cache.faults.map((message) => ({ source: "state", message }))],
      };
      if (!options.dryRun) refuseLinkOut(agent);
      saveState(() => payloadFilesOf(agent).forEach(keepOutOfGit));
      if (!options.dryRun) write(agent, payload.text, stats);
      compiled.payloads.push({ text: payload.text, stats });
      outcome = { payload, stats };
      const found = payload.suggestions.standing.map((suggestion) => listed(suggestion, clean));
      saveState(() => saveSuggestionRecords(stateDir, agent.name, payload.suggestions.records));
      saveState(() => saveSuggestions(stateDir, agent.name, found));
    } catch (error) {
      outcome = { failure: clean.redact(messageOf(error)) };
      compiled.failures.push({
        agent: agent.name,
        message: outcome.failure,
        exitCode: error instanceof Fault ? error.exitCode : 1,
      });
    }
    saveState(() => recordCompile(stateDir, agent.name, clock.now, outcome));
  }

  const current = compiled.payloads.map(({ text }) => text);
  saveState(() => compiled.expired.push(...run.sources.archives.expire(servesAll)));
  for (const agent of agents) saveState(() => updateIndex(agent, run));
  saveState(() => purgePrivate({ stateDir, current, servesAll }, run));
  saveState(() => purgeDeleted(stateDir, run));
  if (servesAll) saveState(() => pruneCache(cache));
  saveState(() => claimCache(run));
  saveState(() => cache.save());
  saveState(() => ownFilesIn(config.inbox.dir).forEach(ignoreInGit));
  saveState(() => trimLogs(stateDir));
  return compiled;
}

function refuseLinkOut({ workspace, output, followSymlinks }: Agent): void {
  const folder = path.dirname(output);
  if (!followSymlinks && isInside(workspace, folder) && leaves(workspace, folder))
    throw new Fault(`${folder}: ${LINK_LEAVES}`);
}

function write({ output }: Agent, text: string, stats: Stats): void {
  refuseNewerStats(output);
  const payload = stats.changed ? [{ file: output, data: text }] : [];
  writeAtomic(...payload, {
    file: statsFileOf(output),
    data: `${JSON.stringify(stats)}\n`,
  });
}

/** 2 or 1 when an agent failed, 3 when a source is stale or missing, else 0. */
export function exitCodeOf({ payloads, failures }: Compiled): number {
  if (failures.length > 0) return Math.max(...failures.map(({ exitCode }) => exitCode));
  return payloads.some(({ stats }) => stats.stale.length > 0) ? 3 : 0;
}

export const expirySentences = ({ expired }: Compiled): string[] =>
  expired.map(({ folder, messages }) => `history.days removed ${plural(messages, "message")} from ${folder}.`);
