import type { SourceItem } from "./item.ts";

export interface SourceContext {
  /** The run's clock. Use it instead of `Date.now()`, so that `--now` works. */
  now: Date;
  timezone: string;
  agent: string;
  workspace: string;
  /** Aborted at the run's deadline. */
  signal: AbortSignal;
}

export interface SourceResult {
  items: SourceItem[];
  warnings?: (string | { message: string; path?: string })[];
}

/** A user's own source. When `collect` throws, its last good items are used and marked stale. */
export interface Source {
  /** Names the source in Status and in the stats. */
  name: string;
  collect(context: SourceContext): SourceResult | Promise<SourceResult>;
}
