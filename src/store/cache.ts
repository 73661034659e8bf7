import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../errors.ts";
import { readStored, type Stored, unlessDamaged, writeState } from "./state.ts";

/** Changes with every build and install, so that work cached by other code is done again. */
export const BUILD = String(fs.statSync(import.meta.dirname).ctimeMs);

/** One run's view of `<stateDir>/cache`. A fault here never fails the run. */
export interface Cache {
  read<Data>(name: string): Stored<Data> | undefined;
  /** Notes what to store at `save`. `make` is called then, and gives undefined when nothing changed. */
  write<Data>(name: string, make: () => { data: Data; body?: Buffer[] } | undefined): void;
  save(): void;
  readonly faults: string[];
}

export function openCache(stateDir: string): Cache {
  const fileOf = (name: string): string => path.join(stateDir, "cache", `${name}.cache`);
  const pending = new Map<string, Parameters<Cache["write"]>[1]>();
  const refused = new Set<string>();
  const faults: string[] = [];
  return {
    faults,
    read<Data>(name: string): Stored<Data> | undefined {
      try {
        return unlessDamaged(() => readStored<Data>(fileOf(name)));
      } catch (error) {
        if (!refused.has(name)) faults.push(messageOf(error));
        refused.add(name);
        return undefined;
      }
    },
    write: (name, make) => void pending.set(name, make),
    save() {
      for (const [name, make] of pending) {
        try {
          const made = refused.has(name) ? undefined : make();
          if (made) writeState(fileOf(name), made.data, { disposable: true, body: made.body });
        } catch (error) {
          faults.push(messageOf(error));
        }
      }
      pending.clear();
    },
  };
}
