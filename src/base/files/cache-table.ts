import v8 from "node:v8";
import type { Memo } from "../memo.ts";
import { DAY } from "../time/zone.ts";
import type { Stored } from "./state.ts";

/** A run cannot tell what the other agents' runs need, so what it did not ask for stays this long. */
const UNUSED_DAYS = 7;

interface Row<Value> {
  /** Undefined matches no basis. Such a value serves only as a last good copy. */
  basis: string | undefined;
  value: Value;
  /** In days since 1970. */
  usedOn: number;
}

/**
 * Results that took long to work out, kept between runs. There is one rule: a result is stale unless the same build, with
 * the same secrets to redact, made it from the same `basis`. So a basis must change with all else that a result rests on.
 * A failure that may pass gets no basis.
 */
export class CacheTable<Value> implements Memo<Value> {
  private readonly rows: Map<string, Row<Value>>;
  private readonly used = new Set<string>();
  private readonly today = Math.floor(Date.now() / DAY);
  private hasChanged = false;

  /** `file` holds the stamp of the build that wrote it, and then the rows. */
  constructor(file: Stored<string> | undefined, stamp: string) {
    this.rows = file ? rowsIn(file.body) : new Map();
    if (file?.data !== stamp) for (const row of this.rows.values()) row.basis = undefined;
  }

  /** Undefined when there is none, or it is stale. */
  get(id: string, basis: string): Value | undefined {
    this.used.add(id);
    const row = this.rows.get(id);
    return row?.basis === basis ? row.value : undefined;
  }

  set(id: string, basis: string | undefined, value: Value): Value {
    this.used.add(id);
    this.rows.set(id, { basis, value, usedOn: this.today });
    this.hasChanged = true;
    return value;
  }

  remember(id: string, basis: string, make: () => Value): Value {
    return this.get(id, basis) ?? this.set(id, basis, make());
  }

  /** The last value, stale or not. */
  last(id: string): Value | undefined {
    this.used.add(id);
    return this.rows.get(id)?.value;
  }

  ids(): string[] {
    return [...this.rows.keys()];
  }

  delete(id: string): void {
    if (this.rows.delete(id)) this.hasChanged = true;
  }

  /** Deletes all that this run has not asked for. */
  prune(): void {
    for (const id of this.ids()) if (!this.used.has(id)) this.delete(id);
  }

  /** Undefined when the file is up to date. */
  toBytes(): Buffer | undefined {
    for (const [id, row] of this.rows) {
      if (this.used.has(id) && row.usedOn !== this.today) this.set(id, row.basis, row.value);
      else if (Math.abs(this.today - row.usedOn) > UNUSED_DAYS) this.delete(id);
    }
    return this.hasChanged ? v8.serialize(this.rows) : undefined;
  }
}

export function rowsIn<Value>(bytes: Buffer): Map<string, Row<Value>> {
  try {
    return v8.deserialize(bytes);
  } catch {
    // A later release of Node wrote it.
    return new Map();
  }
}
