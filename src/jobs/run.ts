import { Cache } from "../base/files/cache.ts";
import type { CountTerms } from "../base/text/term-counts.ts";
import { createTermCounter } from "../base/text/term-counts.ts";
import { clockAt } from "../base/time/clock.ts";
import type { CountTokens } from "../base/tokens/count.ts";
import { createTokenCounter } from "../base/tokens/count.ts";
import { createClean } from "../clean/clean.ts";
import { isKnownKey } from "../clean/redact.ts";
import type { Config } from "../config/schema.ts";
import { Forgotten } from "../sources/forgotten/forgotten.ts";
import type { SourceOptions, Sources } from "../sources/index.ts";
import { openSources } from "../sources/index.ts";
import type { Tools } from "../sources/tools.ts";

export interface RunOptions extends SourceOptions {
  /** Pins the clock, and hides dated items later than it. */
  now?: number;
  /** Also collects what agents have hidden from themselves. */
  showsHidden?: boolean;
}

/** What the agents of one run share. */
export interface Run extends Tools {
  sources: Sources;
  countTerms: CountTerms;
  countTokens: CountTokens;
}

export function startRun(config: Config, { now, showsHidden, ...options }: RunOptions = {}): Run {
  const tools: Tools = {
    clock: clockAt(now, config.timezone),
    // An agent's shell often has a key that the scheduler lacks. One of a known kind is redacted anyway, so both can share the cache.
    cache: new Cache(
      config.stateDir,
      config.secrets.filter((secret) => !isKnownKey(secret)),
    ),
    clean: createClean(config.secrets),
    forgotten: new Forgotten(config.stateDir, showsHidden),
  };
  return {
    ...tools,
    sources: openSources(config, tools, options),
    countTerms: createTermCounter(),
    countTokens: createTokenCounter(),
  };
}
