import type { Section, Trust } from "./item.ts";

/** One thing that an agent should know. */
export interface SourceItem {
  /** The same from run to run, and unique within the agent. */
  id: string;
  /** Facts and Earlier are filled from the other sections, and Calendar from `calendars`. */
  section: Exclude<Section, "Facts" | "Earlier" | "Calendar">;
  text: string;
  /** `external` text was written by others. It is labelled so, and cleaned more strictly. */
  trust: Trust;
  /** A channel or a folder. Groups share the budget fairly. */
  group?: string;
  /** A document's heading, or a message's author. */
  title?: string;
  time?: number | string | Date;
  /** Higher stays longer. The default is 0; a message below 0 is the first to go. */
  priority?: number;
  /** Stands in for `text` when that does not fit. The default is its opening. */
  brief?: string;
  /** Goes in before all that is not pinned. */
  pinned?: boolean;
}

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
