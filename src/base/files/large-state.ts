/** Opens a large file of the state folder without holding its body in memory. */

import fs from "node:fs";
import { isRecord, parseJson } from "../text/json.ts";
import type { Bytes } from "../text/packed.ts";
import { ifExists } from "./read.ts";
import { crc32, DATA_KEY, readStored, type Stored, VERSION } from "./state.ts";

/** A smaller file is simply read. */
const LARGE = 256 * 1024;
const CHUNK = 64 * 1024;

/** The file stays open for as long as its body is in use, so that replacing it does not disturb a reader. */
const openFiles = new FinalizationRegistry(fs.closeSync);

function bodyOf(descriptor: number, offset: number): Bytes {
  const body: Bytes = {
    subarray(start, end) {
      const bytes = Buffer.allocUnsafe(end - start);
      return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, bytes.length, offset + start));
    },
  };
  openFiles.register(body, descriptor);
  return body;
}

/** Reads through the file once, for its first line and its checksum. */
function scan(descriptor: number): { line: Buffer; sum: number } {
  const chunk = Buffer.allocUnsafe(CHUNK);
  const line: Buffer[] = [];
  let sum: number | undefined;
  let isInLine = true;
  for (let size = fs.readSync(descriptor, chunk); size > 0; size = fs.readSync(descriptor, chunk)) {
    const bytes = chunk.subarray(0, size);
    sum = crc32(sum === undefined ? bytes.subarray(bytes.indexOf(DATA_KEY)) : bytes, sum);
    if (!isInLine) continue;
    const lineEnd = bytes.indexOf("\n") + 1;
    line.push(Buffer.from(bytes.subarray(0, lineEnd || size)));
    isInLine = lineEnd === 0;
  }
  return { line: Buffer.concat(line), sum: sum ?? 0 };
}

/** Like `readStored`, but the body is read piece by piece, when it is asked for. */
export function openStored<Data>(file: string): Stored<Data, Bytes> | undefined {
  if ((ifExists(() => fs.statSync(file))?.size ?? 0) < LARGE) return readStored(file);
  const descriptor = fs.openSync(file, "r");
  let opened: Stored<Data, Bytes> | undefined;
  try {
    const { line, sum } = scan(descriptor);
    const head = parseJson(line.toString());
    if (isRecord(head) && head.v === VERSION && head.sum === sum)
      opened = { data: head.data as Data, body: bodyOf(descriptor, line.length) };
  } finally {
    if (!opened) fs.closeSync(descriptor);
  }
  // `readStored` says what is wrong with it.
  return opened ?? readStored(file);
}
