import { remember } from "../../base/memo.ts";
import { DAY } from "../../base/time/zone.ts";

const FORGET_AFTER = 90 * DAY;

export type Dated<Entry> = Entry & { at: number; exportStamp?: string };

export interface NameTableOptions {
  now: number;
  isExport: boolean;
  exportStamp?: string;
  onChange(): void;
}

/** What Slack said of some ids or names, and when. */
export class NameTable<Entry extends object> {
  readonly entries: Map<string, Dated<Entry>>;
  readonly options: NameTableOptions;
  private readonly lookups = new Map<string, Promise<void>>();

  constructor(stored: Record<string, Dated<Entry>> | undefined, options: NameTableOptions) {
    this.entries = new Map(Object.entries(stored ?? {}));
    this.options = options;
  }

  /** What an export said holds until the export changes. */
  isFresh(key: string, life: number): boolean {
    const { now, isExport, exportStamp } = this.options;
    const known = this.entries.get(key);
    if (!known) return false;
    return isExport ? exportStamp !== undefined && known.exportStamp === exportStamp : Math.abs(now - known.at) < life;
  }

  put(key: string, entry: Entry, at = this.options.now): void {
    this.entries.set(key, { ...entry, at, exportStamp: this.options.exportStamp });
    this.options.onChange();
  }

  /** Asks about a key once a run, however many callers wait for it. */
  once(key: string, lookUp: () => Promise<void>): Promise<void> {
    return remember(this.lookups, key, lookUp);
  }

  /** This is what gets stored. */
  toJSON(): Record<string, Dated<Entry>> {
    return Object.fromEntries([...this.entries].filter(([, { at }]) => this.options.now - at < FORGET_AFTER));
  }
}
