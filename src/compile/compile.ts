import path from "node:path";
import { selectAgents } from "../config/load.ts";
import type { Agent, Config } from "../config/schema.ts";
import { Fault, messageOf } from "../errors.ts";
import type { Collected } from "../item.ts";
import type { Payload } from "../payload/assemble.ts";
import { refuseNewerStats, type Stats, statsFileOf } from "../payload/stats.ts";
import { type Run, type RunOptions, startRun } from "../run.ts";
import { collect } from "../sources/index.ts";
import { writeAtomic } from "../store/atomic.ts";
import { isInside, LINK_LEAVES, leaves, readBytes } from "../store/files.ts";
import { withLock } from "../store/lock.ts";
import { trimLogs } from "../store/logs.ts";
import { buildPayload, statsOf } from "./build.ts";
import { type Outcome, recordCompile } from "./history.ts";

export interface CompileOptions extends RunOptions {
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
  const work = (): Promise<Compiled> => compileAll(agents, startRun(config, options), options);
  return options.dryRun ? work() : withLock(config.stateDir, "compile", work);
}

async function compileAll(agents: Agent[], run: Run, options: CompileOptions): Promise<Compiled> {
  const compiled: Compiled = { payloads: [], failures: [], faults: run.cache.faults };
  const keep = (save: () => void): void => {
    try {
      if (!options.dryRun) save();
    } catch (error) {
      compiled.faults.push(messageOf(error));
    }
  };
  const started = performance.now();
  const sources = await Promise.all(agents.map(async (agent) => ({ agent, collected: await collect(agent, run) })));
  const reading = performance.now() - started;

  for (const { agent, collected } of sources) {
    run.progress?.(`Compiling ${agent.name}`);
    let outcome: Outcome;
    try {
      outcome = compileOne(agent, collected, run, { ...options, started: performance.now() - reading });
      compiled.payloads.push({ bytes: outcome.payload.bytes, stats: outcome.stats });
    } catch (error) {
      outcome = { failure: run.redact(messageOf(error)) };
      compiled.failures.push({
        agent: agent.name,
        message: outcome.failure,
        exitCode: error instanceof Fault ? error.exitCode : 1,
      });
    }
    keep(() => recordCompile(run.config.stateDir, agent.name, run.now, outcome));
  }
  keep(run.cache.save);
  keep(() => trimLogs(run.config.stateDir));
  return compiled;
}

function compileOne(
  agent: Agent,
  collected: Collected,
  run: Run,
  options: CompileOptions & { started: number },
): { payload: Payload; stats: Stats } {
  const payload = buildPayload(agent, collected, run, options.light);
  const stats: Stats = {
    ...statsOf(agent, payload, collected, run),
    changed: !readBytes(agent.output)?.equals(payload.bytes),
    durationMs: Math.round(performance.now() - options.started),
    // A fault in a cache may not change the payload, so it is told in the stats alone.
    warnings: [...payload.warnings, ...run.cache.faults.map((message) => ({ source: "state", message }))],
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
