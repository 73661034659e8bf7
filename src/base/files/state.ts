import { Fault } from "../errors.ts";
import { isRecord, parseJson } from "../text/json.ts";
import { writeAtomic } from "./atomic.ts";
import { readBytes } from "./read.ts";

export const VERSION = 1;
/** The checksum covers the file from here on. */
export const DATA_KEY = '"data":';

// zlib is slow to load, and the commands that must start fastest read no state.
export const crc32 = (data: Buffer, start?: number): number => process.getBuiltinModule("node:zlib").crc32(data, start);

export class NewerFormat extends Fault {
  constructor(file: string, version: number) {
    super(
      `${file} has format version ${version}, from a newer boot-payload, and was left as it is. Upgrade boot-payload.`,
    );
  }
}

class Damaged extends Fault {}

/** A file of the state folder: one line of `{ v, sum, data }`, then any text that `data` points into. `sum` is a checksum of both. */
export interface Stored<Data, Body = Buffer> {
  data: Data;
  body: Body;
}

export function readStored<Data>(file: string): Stored<Data> | undefined {
  const bytes = readBytes(file);
  if (!bytes) return undefined;
  const lineEnd = bytes.indexOf("\n") + 1;
  const head = parseJson(bytes.toString("utf8", 0, lineEnd)) ?? parseJson(bytes.toString("utf8"));
  if (isRecord(head)) {
    if (typeof head.v === "number" && head.v > VERSION) throw new NewerFormat(file, head.v);
    if (head.sum === crc32(bytes.subarray(bytes.indexOf(DATA_KEY))))
      return { data: head.data as Data, body: bytes.subarray(lineEnd) };
  }
  throw new Damaged(`${file} is damaged. Restore it from a backup, or delete it to start afresh.`);
}

export const readState = <Data>(file: string): Data | undefined => readStored<Data>(file)?.data;

/** Treats a damaged file as a missing one. For files that can be rebuilt. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Damaged) return undefined;
    throw error;
  }
}

export const readDisposable = <Data>(file: string): Data | undefined => unlessDamaged(() => readState<Data>(file));

export function writeState(file: string, data: unknown, { disposable = false, body = [] as Buffer[] } = {}): void {
  const rest = [Buffer.from(`${DATA_KEY}${JSON.stringify(data)}}\n`), ...body].filter(({ length }) => length > 0);
  const sum = rest.reduce((before, part) => crc32(part, before), 0);
  writeAtomic({ file, data: [Buffer.from(`{"v":${VERSION},"sum":${sum},`), ...rest], disposable });
}
