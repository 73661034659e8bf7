import { crc32 } from "node:zlib";
import { Fault } from "../errors.ts";
import { isRecord, parseJson } from "../text/json.ts";
import { writeAtomic } from "./atomic.ts";
import { readBytes } from "./read.ts";

const VERSION = 1;
/** The checksum covers the file from here on. */
const DATA_KEY = '"data":';

export class NewerFormat extends Fault {
  constructor(file: string, version: number) {
    super(
      `${file} has format version ${version}, from a newer boot-payload, and was left as it is. Upgrade boot-payload.`,
    );
  }
}

class Damaged extends Fault {}

/** A file of the state folder: one line of `{ v, sum, data }`, then any text that `data` points into. `sum` is a checksum of both. */
export interface Stored<Data> {
  data: Data;
  body: Buffer;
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

export function writeState(
  file: string,
  data: unknown,
  { disposable, body = Buffer.of() }: { disposable?: boolean; body?: Buffer } = {},
): void {
  const line = Buffer.from(`${DATA_KEY}${JSON.stringify(data)}}\n`);
  const sum = body.length > 0 ? crc32(body, crc32(line)) : crc32(line);
  writeAtomic({ file, data: Buffer.concat([Buffer.from(`{"v":${VERSION},"sum":${sum},`), line, body]), disposable });
}
