import { openCache } from "../base/files/cache.ts";
import { openMemoCache } from "../base/files/memo-cache.ts";
import { createTermCounter } from "../base/text/term-counts.ts";
import { clockAt } from "../base/time/clock.ts";
import { keepOffsetsIn } from "../base/time/zone.ts";
import { createTokenCounter } from "../base/tokens/count.ts";
import { createClean } from "../clean/clean.ts";
import { isKnownKey } from "../clean/redact.ts";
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
    // An agent's shell often has a key that the scheduler lacks. One of a known kind is redacted anyway, so both can share the cache.
    cache: openCache(
      config.stateDir,
      config.secrets.filter((secret) => !isKnownKey(secret)),
    ),
    countTerms: createTermCounter(),
    countTokens: createTokenCounter(),
    clean: createClean(config.secrets),
  };
  keepOffsetsIn(openMemoCache("offsets", tools.cache, { isComplete: false }));
  return { ...tools, sources: openSources(config, tools, options) };
}
