import type { Config } from "./config/schema.ts";
import { remember } from "./maps.ts";
import { createRedact, type Redact } from "./payload/redact.ts";
import { BUILD, type Cache, openCache } from "./store/cache.ts";
import { digest } from "./store/files.ts";

export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

export interface RunOptions {
  /** Pins the clock, and hides dated items later than it. */
  now?: number;
  /** Makes no Slack call, and uses what was last fetched. */
  offline?: boolean;
  /** Asks Slack about each channel again, however lately it was asked. */
  freshChannels?: boolean;
  /** Also collects what is past its window. */
  archive?: boolean;
  /** The agents that this run serves. The default is all. */
  agents?: string[];
  progress?: (message: string) => void;
}

/** What the agents of one run share: one clock, one deadline, one read of each file and channel. */
export interface Run extends RunOptions {
  config: Config;
  now: number;
  /** Items dated after this are hidden. */
  until: number;
  zone: string;
  /** Whether every source is read, so that whatever a cache held and the run did not use can go. */
  complete: boolean;
  cache: Cache;
  /** Changes with our code and our own secrets, on which all cached work depends. */
  stamp: string;
  redact: Redact;
  /** The signal of the run's deadline, which starts when it is first asked for. */
  deadline(): { signal: AbortSignal; at: number };
  once<Value>(key: string, make: () => Value): Value;
}

export function startRun(config: Config, options: RunOptions = {}): Run {
  const shared = new Map<string, unknown>();
  const once = <Value>(key: string, make: () => Value): Value => remember(shared, key, make) as Value;
  const span = Math.ceil(config.slack.deadlineSeconds * 1000);
  return {
    ...options,
    config,
    now: options.now ?? Date.now(),
    until: options.now ?? Number.POSITIVE_INFINITY,
    zone: config.timezone,
    complete: config.agents.every(({ name }) => !options.agents?.length || options.agents.includes(name)),
    cache: openCache(config.stateDir),
    stamp: digest(JSON.stringify([BUILD, config.secrets])).slice(0, 8),
    redact: createRedact(config.secrets),
    deadline: () => once("deadline", () => ({ signal: AbortSignal.timeout(span), at: performance.now() + span })),
    once,
  };
}
