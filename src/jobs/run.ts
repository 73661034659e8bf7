import { openCache } from "../base/files/cache.ts";
import { clockAt } from "../base/time/clock.ts";
import { createClean } from "../clean/clean.ts";
import type { Config } from "../config/schema.ts";
import type { SourceOptions, Sources } from "../sources/index.ts";
import { openSources } from "../sources/index.ts";
import type { Tools } from "../sources/tools.ts";

export interface RunOptions extends SourceOptions {
  /** Pins the clock, and hides dated items later than it. */
  now?: number;
}

/** What the agents of one run share. */
export interface Run extends Tools {
  sources: Sources;
}

export function startRun(config: Config, { now, ...options }: RunOptions = {}): Run {
  const tools: Tools = {
    clock: clockAt(now, config.timezone),
    cache: openCache(config.stateDir, config.secrets),
    clean: createClean(config.secrets),
  };
  return { ...tools, sources: openSources(config, tools, options) };
}
