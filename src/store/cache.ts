import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../errors.ts";
import { readDisposable, writeState } from "./state.ts";

/** Changes with every build and install, so that work cached by other code is done again. */
export const BUILD = String(fs.statSync(import.meta.filename).ctimeMs);

/** One run's view of `<stateDir>/cache`. A fault here never fails the run. */
export interface Cache {
  read<Data>(name: string): Data | undefined;
  /** Notes what to store at `save`. `data` is called then, and gives undefined when nothing changed. */
  write(name: string, data: () => unknown): void;
  save(): void;
  readonly faults: string[];
}

export function openCache(stateDir: string): Cache {
  const fileOf = (name: string): string => path.join(stateDir, "cache", `${name}.json`);
  const pending = new Map<string, () => unknown>();
  const refused = new Set<string>();
  const faults: string[] = [];
  return {
    faults,
    read<Data>(name: string): Data | undefined {
      try {
        return readDisposable<Data>(fileOf(name));
      } catch (error) {
        if (!refused.has(name)) faults.push(messageOf(error));
        refused.add(name);
        return undefined;
      }
    },
    write: (name, data) => void pending.set(name, data),
    save() {
      for (const [name, make] of pending) {
        try {
          const data = refused.has(name) ? undefined : make();
          if (data !== undefined) writeState(fileOf(name), data, true);
        } catch (error) {
          faults.push(messageOf(error));
        }
      }
      pending.clear();
    },
  };
}
