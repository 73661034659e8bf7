import path from "node:path";
import { Fault, messageOf } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { withLock } from "../../base/files/lock.ts";
import { trimLogs } from "../../base/files/logs.ts";
import { isInside, LINK_LEAVES, leaves } from "../../base/files/paths.ts";
import { readBytes } from "../../base/files/read.ts";
import type { Collected } from "../../base/item.ts";
import { selectAgents } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Payload } from "../../payload/assemble.ts";
import { type Stats, statsFileOf } from "../../payload/stats.ts";
import { refuseNewerStats } from "../../runtimes/stats-file.ts";
import { collect } from "../../sources/index.ts";
import type { Progress } from "../../sources/slack/backfill.ts";
import { longestKept } from "../../sources/slack/channels.ts";
import { type RunOptions, startRun } from "../run.ts";
import type { Builder } from "./build.ts";
import { buildPayload, createBuilder, statsOf } from "./build.ts";
import { type Outcome, recordCompile } from "./history.ts";
import { listed, pruneFindings, saveOutdated } from "./outdated.ts";
import { savePairRecords } from "./pair-records.ts";
import { purgePrivate } from "./purge.ts";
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
}

/** Compiles the payloads of the chosen agents. One agent's failure does not stop the others. */
export function compile(config: Config, options: CompileOptions = {}): Promise<Compiled> {
  const agents = selectAgents(config, options.agents);
  const work = (): Promise<Compiled> => compileAll(agents, config, options);
  return options.dryRun ? work() : withLock(config.stateDir, "compile", work);
}

async function compileAll(agents: Agent[], config: Config, options: CompileOptions): Promise<Compiled> {
  const run = startRun(config, { ...options, fillsArchive: true, writesArchive: !options.dryRun });
  const compiled: Compiled = { payloads: [], failures: [], faults: run.cache.faults };
  const saveState = (save: () => void): void => {
    try {
      if (!options.dryRun) save();
    } catch (error) {
      compiled.faults.push(messageOf(error));
    }
  };
  const started = performance.now();
  const sources = await Promise.all(agents.map(async (agent) => ({ agent, collected: await collect(agent, run) })));
  const reading = performance.now() - started;

  const servesAll = agents.length === config.agents.length;
  const builder = createBuilder(run, config, servesAll);
  for (const { agent, collected } of sources) {
    options.progress?.(`Compiling ${agent.name}`);
    let outcome: Outcome;
    try {
      outcome = compileOne(agent, collected, builder, {
        ...options,
        started: performance.now() - reading,
        cacheFaults: run.cache.faults,
      });
      const { payload, stats } = outcome;
      const { pairs, records } = payload.outdated;
      compiled.payloads.push({ bytes: payload.bytes, stats });
      saveState(() => savePairRecords(config.stateDir, agent.name, records));
      saveState(() =>
        saveOutdated(
          config.stateDir,
          agent.name,
          pairs.map((pair) => listed(pair, run.clean)),
        ),
      );
      saveState(() => pruneFindings(config.stateDir, agent.name, collected, payload, run.clock.now));
    } catch (error) {
      outcome = { failure: run.clean.redact(messageOf(error)) };
      compiled.failures.push({
        agent: agent.name,
        message: outcome.failure,
        exitCode: error instanceof Fault ? error.exitCode : 1,
      });
    }
    saveState(() => recordCompile(config.stateDir, agent.name, run.clock.now, outcome));
  }
  const current = compiled.payloads.map(({ bytes }) => bytes);
  saveState(() => purgePrivate({ stateDir: config.stateDir, current, servesAll }, run));
  saveState(() => tidyArchives(config.stateDir, agents, servesAll, run));
  claimCache(run);
  if (servesAll)
    saveState(() =>
      run.sources.archives.pruneOthers<Progress>((progress) => longestKept(config.agents, Boolean(progress.export))),
    );
  saveState(run.cache.save);
  saveState(() => trimLogs(config.stateDir));
  return compiled;
}

function compileOne(
  agent: Agent,
  collected: Collected,
  builder: Builder,
  options: CompileOptions & { started: number; cacheFaults: string[] },
): { payload: Payload; stats: Stats } {
  const payload = buildPayload(agent, collected, builder, options.light);
  const stats: Stats = {
    ...statsOf(agent, payload, collected, builder),
    changed: !readBytes(agent.output)?.equals(payload.bytes),
    durationMs: Math.round(performance.now() - options.started),
    // A fault in a cache may not change the payload, so it is told in the stats alone.
    warnings: [...payload.warnings, ...options.cacheFaults.map((message) => ({ source: "state", message }))],
  };
  if (!options.dryRun) write(agent, payload.bytes, stats);
  return { payload, stats };
}

function write({ workspace, output, followSymlinks }: Agent, bytes: Buffer, stats: Stats): void {
  const folder = path.dirname(output);
  if (!followSymlinks && isInside(workspace, folder) && leaves(workspace, folder))
    throw new Fault(`${folder}: ${LINK_LEAVES}`);
  refuseNewerStats(output);
  const payload = stats.changed ? [{ file: output, data: bytes }] : [];
  writeAtomic(...payload, { file: statsFileOf(output), data: `${JSON.stringify(stats)}\n` });
}

/** 2 or 1 when an agent failed, 3 when a source is stale or missing, else 0. */
export function exitCodeOf({ payloads, failures }: Compiled): number {
  if (failures.length > 0) return Math.max(...failures.map(({ exitCode }) => exitCode));
  return payloads.some(({ stats }) => stats.stale.length > 0) ? 3 : 0;
}
