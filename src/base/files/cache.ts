import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../errors.ts";
import { digest } from "../hash.ts";
import { remember } from "../memo.ts";
import { CacheTable } from "./cache-table.ts";
import { buildStamp } from "./install.ts";
import { listFolder } from "./read.ts";
import { readStored, type Stored, unlessDamaged, writeState } from "./state.ts";

const TABLES = "results";
const RECORDS = ["slack", "sources", "purged", "stamp"] as const;
type RecordName = `${(typeof RECORDS)[number]}${string}`;

/**
 * One run's view of `<stateDir>/cache`: tables of results, and records such as a source's last good copy, which are never
 * stale. Nothing is written before `save`, and a fault here never fails the run.
 */
export class Cache {
  /** Stands for our code and for the secrets that it redacts. */
  readonly stamp: string;
  readonly faults: string[] = [];

  private readonly folder: string;
  private readonly tables = new Map<string, CacheTable<unknown>>();
  private readonly records = new Map<string, unknown>();
  /** The files that could not be read, as when a newer version wrote them. They are left as they are. */
  private readonly refused = new Set<string>();

  constructor(stateDir: string, secrets: string[]) {
    this.folder = path.join(stateDir, "cache");
    this.stamp = digest(JSON.stringify([buildStamp(), secrets])).slice(0, 8);
  }

  private fileOf(name: string): string {
    return path.join(this.folder, `${name}.cache`);
  }

  private load<Data>(name: string): Stored<Data> | undefined {
    try {
      return unlessDamaged(() => readStored<Data>(this.fileOf(name)));
    } catch (error) {
      if (!this.refused.has(name)) this.faults.push(messageOf(error));
      this.refused.add(name);
      return undefined;
    }
  }

  private store(name: string, data: unknown, body?: Buffer): void {
    try {
      if (!this.refused.has(name)) writeState(this.fileOf(name), data, { disposable: true, body });
    } catch (error) {
      this.faults.push(messageOf(error));
    }
  }

  table<Value>(name: string): CacheTable<Value> {
    const file = `${TABLES}/${name}`;
    return remember(this.tables, file, () => new CacheTable(this.load(file), this.stamp)) as CacheTable<Value>;
  }

  /** A record as the last run left it. */
  read<Data>(name: RecordName): Data | undefined {
    return this.load<Data>(name)?.data;
  }

  write<Data>(name: RecordName, data: Data): void {
    this.records.set(name, data);
  }

  save(): void {
    for (const [name, data] of this.records) this.store(name, data);
    for (const [name, table] of this.tables) {
      const bytes = table.toBytes();
      if (bytes) this.store(name, this.stamp, bytes);
    }
  }

  /** Deletes the files that no code reads, as nothing could take private text out of those. */
  deleteStrays(): void {
    const known: string[] = [TABLES, ...RECORDS];
    for (const name of listFolder(this.folder).filter((entry) => !known.includes(path.parse(entry).name)))
      fs.rmSync(path.join(this.folder, name), { recursive: true, force: true });
  }
}
