import path from "node:path";
import { Fault, messageOf } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { withLock } from "../../base/files/lock.ts";
import { trimLogs } from "../../base/files/logs.ts";
import { isInside, LINK_LEAVES, leaves } from "../../base/files/paths.ts";
import { readBytes } from "../../base/files/read.ts";
import type { Collected } from "../../base/item.ts";
import { lazy, oncePerList } from "../../base/memo.ts";
import { plural } from "../../base/text/strings.ts";
import { selectAgents } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Payload } from "../../payload/assemble.ts";
import { type Stats, statsFileOf } from "../../payload/stats.ts";
import { refuseNewerStats } from "../../runtimes/stats-file.ts";
import type { Expired } from "../../sources/archive/archives.ts";
import { collect } from "../../sources/index.ts";
import { type Run, type RunOptions, startRun } from "../run.ts";
import { createBuilder, inputOf, payloadOf, statsOf, timesOf } from "./build.ts";
import { type Outcome, recordCompile } from "./history.ts";
import { listed, pruneFindings, saveOutdated } from "./outdated.ts";
import { savePairRecords } from "./pair-records.ts";
import { purgePrivate } from "./purge.ts";
import { digestOfItems, LAST_COMPILES, lastCompile } from "./unchanged.ts";
import { claimCache, tidyArchives } from "./upkeep.ts";

export interface CompileOptions extends RunOptions {
  /** The default is all. */
  agents?: string[];
  /** Writes nothing, not even a cache. */
  dryRun?: boolean;
  light?: boolean;
}

export interface Compiled {
  payloads: { bytes: Buffer; stats: Stats }[];
  /** The agents that got no new payload. */
  failures: { agent: string; message: string; exitCode: number }[];
  /** What went wrong in the state folder. It costs speed or history, and never a payload. */
  faults: string[];
  /** What `history.days` erased. */
  expired: Expired[];
}

/** A payload. One that was built anew comes with its parts, and with the state to `keep` once it is written. */
interface Result {
  bytes: Buffer;
  stats: Stats;
  payload?: Payload;
  keep?: (writtenStats: Buffer) => void;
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
  const run = startRun(config, { ...options, fillsArchive: true, writesArchive: !options.dryRun });
  const { cache, clock, clean } = run;
  const compiled: Compiled = { payloads: [], failures: [], faults: cache.faults, expired: [] };
  const saveState = (save: () => void): void => {
    try {
      if (!options.dryRun) save();
    } catch (error) {
      compiled.faults.push(messageOf(error));
    }
  };
  const sources = await collectAll(agents, run);

  const servesAll = agents.length === config.agents.length;
  const digestOnce = oncePerList(digestOfItems);
  const usage = { isComplete: servesAll };
  const builder = lazy(() => createBuilder(run, config, usage));

  function resultOf(agent: Agent, collected: Collected): Result {
    const input = inputOf(agent, collected, { clock, config }, options.light);
    const last = lastCompile(agent, input, { stateDir: config.stateDir, cache, digestOnce });
    if (last.same) {
      usage.isComplete = false;
      return last.same;
    }
    const payload = payloadOf(input, builder(), last.blocks());
    const stats = statsOf(agent, payload, collected, builder());
    function keep(writtenStats: Buffer): void {
      const found = payload.outdated.pairs.map((pair) => listed(pair, clean));
      saveState(() => savePairRecords(config.stateDir, agent.name, payload.outdated.records));
      saveState(() => saveOutdated(config.stateDir, agent.name, found));
      saveState(() => pruneFindings(config.stateDir, agent.name, collected, payload, clock.now));
      // The stats name any fault in a cache, and must not repeat it once it is mended.
      if (cache.faults.length === 0)
        last.replace({ blocks: payload.blocks, sha256: stats.sha256, found, stats: writtenStats });
    }
    return { bytes: payload.bytes, stats, payload, keep };
  }

  for (const { agent, collected, readingMs } of sources) {
    options.progress?.(`Compiling ${agent.name}`);
    const began = performance.now() - readingMs;
    let outcome: Outcome;
    try {
      const { bytes, payload, keep, ...result } = resultOf(agent, collected);
      const stats: Stats = {
        ...result.stats,
        ...timesOf(agent, clock),
        changed: !readBytes(agent.output)?.equals(bytes),
        durationMs: Math.round(performance.now() - began),
        // A fault in a cache may not change the payload, so it is told in the stats alone.
        warnings: [...result.stats.warnings, ...cache.faults.map((message) => ({ source: "state", message }))],
      };
      const json = Buffer.from(`${JSON.stringify(stats)}\n`);
      if (!options.dryRun) write(agent, stats.changed ? bytes : undefined, json);
      compiled.payloads.push({ bytes, stats });
      keep?.(json);
      outcome = { payload, stats };
    } catch (error) {
      outcome = { failure: clean.redact(messageOf(error)) };
      compiled.failures.push({
        agent: agent.name,
        message: outcome.failure,
        exitCode: error instanceof Fault ? error.exitCode : 1,
      });
    }
    saveState(() => recordCompile(config.stateDir, agent.name, clock.now, outcome));
  }
  if (servesAll) saveState(() => cache.dropUnread(`${LAST_COMPILES}/`));
  const current = compiled.payloads.map(({ bytes }) => bytes);
  saveState(() => purgePrivate({ stateDir: config.stateDir, current, servesAll }, run));
  saveState(() => compiled.expired.push(...run.sources.archives.expire(servesAll)));
  saveState(() => tidyArchives(config.stateDir, agents, servesAll, run));
  claimCache(run);
  saveState(run.cache.save);
  saveState(() => trimLogs(config.stateDir));
  return compiled;
}

/** There are no `bytes` when the payload is unchanged. */
function write({ workspace, output, followSymlinks }: Agent, bytes: Buffer | undefined, stats: Buffer): void {
  const folder = path.dirname(output);
  if (!followSymlinks && isInside(workspace, folder) && leaves(workspace, folder))
    throw new Fault(`${folder}: ${LINK_LEAVES}`);
  refuseNewerStats(output);
  const payload = bytes ? [{ file: output, data: bytes }] : [];
  writeAtomic(...payload, { file: statsFileOf(output), data: stats });
}

/** 2 or 1 when an agent failed, 3 when a source is stale or missing, else 0. */
export function exitCodeOf({ payloads, failures }: Compiled): number {
  if (failures.length > 0) return Math.max(...failures.map(({ exitCode }) => exitCode));
  return payloads.some(({ stats }) => stats.stale.length > 0) ? 3 : 0;
}

export const expirySentences = ({ expired }: Compiled): string[] =>
  expired.map(({ folder, messages }) => `history.days removed ${plural(messages, "message")} from ${folder}.`);
