import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../errors.ts";
import { digest } from "../hash.ts";
import type { Bytes } from "../text/packed.ts";
import { folderPart, lastPart } from "../text/strings.ts";
import { buildStamp } from "./install.ts";
import { openStored } from "./large-state.ts";
import { listFolder } from "./read.ts";
import { readStored, type Stored, unlessDamaged, writeState } from "./state.ts";

/** One run's view of `<stateDir>/cache`. A fault here never fails the run. */
export interface Cache {
  /** Work that was cached under another stamp must be done again. It still serves as a last good copy. */
  readonly stamp: string;
  read<Data>(name: string): Stored<Data> | undefined;
  /** The same for a large body, of which little will be needed. */
  open<Data>(name: string): Stored<Data, Bytes> | undefined;
  /** Whether a file is there, without reading it. */
  has(name: string): boolean;
  /** Notes what to store at `save`. `make` is called then, and gives undefined when nothing changed. */
  write<Data>(name: string, make: () => { data: Data; body?: Buffer[] } | undefined): void;
  save(): void;
  /** Deletes the files that this run has not asked for, among those whose names start so. A whole folder ends in a slash. */
  dropUnread(start: string): void;
  readonly faults: string[];
}

/** Whether a run builds every agent's payload, so that it may drop what it did not use. It is read when the cache is saved. */
export interface Usage {
  isComplete: boolean;
}

/** Cached work depends on our code and on the `secrets` that were redacted from it, so both go into the stamp. */
export function openCache(stateDir: string, secrets: string[]): Cache {
  const fileOf = (name: string): string => path.join(stateDir, "cache", `${name}.cache`);
  const pending = new Map<string, Parameters<Cache["write"]>[1]>();
  const asked = new Set<string>();
  const refused = new Set<string>();
  const faults: string[] = [];
  function load<Result>(name: string, reader: (file: string) => Result): Result | undefined {
    asked.add(fileOf(name));
    try {
      return unlessDamaged(() => reader(fileOf(name)));
    } catch (error) {
      if (!refused.has(name)) faults.push(messageOf(error));
      refused.add(name);
      return undefined;
    }
  }
  return {
    stamp: digest(JSON.stringify([buildStamp(), secrets])).slice(0, 8),
    faults,
    read: <Data>(name: string) => load(name, readStored<Data>),
    open: <Data>(name: string) => load(name, openStored<Data>),
    has(name) {
      asked.add(fileOf(name));
      return fs.existsSync(fileOf(name));
    },
    write: (name, make) => void pending.set(name, make),
    dropUnread(start) {
      const folder = path.join(stateDir, "cache", folderPart(start));
      const files = listFolder(folder)
        .filter((name) => name.startsWith(lastPart(start)))
        .map((name) => path.join(folder, name));
      for (const file of files) if (!asked.has(file)) fs.rmSync(file, { force: true });
    },
    save() {
      for (const [name, make] of pending) {
        try {
          // `make` may itself read the file, and find it to be of a newer version.
          const made = make();
          if (made && !refused.has(name)) writeState(fileOf(name), made.data, { disposable: true, body: made.body });
        } catch (error) {
          faults.push(messageOf(error));
        }
      }
      pending.clear();
    },
  };
}
