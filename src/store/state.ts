import { Fault } from "../errors.ts";
import { isRecord } from "../text/strings.ts";
import { writeAtomic } from "./atomic.ts";
import { digest, readBytes } from "./files.ts";

const VERSION = 1;

export class NewerFormat extends Fault {
  constructor(file: string, version: number) {
    super(
      `${file} has format version ${version}, from a newer boot-payload, and was left as it is. Upgrade boot-payload.`,
    );
  }
}

export class Damaged extends Fault {}

/** Reads a file of the state folder: `{ v, sum, data }`, where `sum` vouches for the shape of `data`. */
export function readState<Data>(file: string): Data | undefined {
  const bytes = readBytes(file);
  if (!bytes) return undefined;
  const stored = parseJson(bytes.toString("utf8"));
  if (isRecord(stored)) {
    if (typeof stored.v === "number" && stored.v > VERSION) throw new NewerFormat(file, stored.v);
    const written = bytes.subarray(bytes.indexOf('"data":') + '"data":'.length, -2);
    const intact = stored.sum === digest(written) || stored.sum === digest(JSON.stringify(stored.data ?? null));
    if (intact) return stored.data as Data;
  }
  throw new Damaged(`${file} is damaged. Restore it from a backup, or delete it to start afresh.`);
}

/** The same, for a file whose loss costs nothing that cannot be worked out again. */
export function readDisposable<Data>(file: string): Data | undefined {
  try {
    return readState<Data>(file);
  } catch (error) {
    if (error instanceof Damaged) return undefined;
    throw error;
  }
}

export function writeState(file: string, data: unknown, disposable = false): void {
  const json = JSON.stringify(data);
  writeAtomic({ file, data: `{"v":${VERSION},"sum":"${digest(json)}","data":${json}}\n`, disposable });
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
