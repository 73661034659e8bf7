/** Opens a large file of the state folder without holding its body in memory. */

import fs from "node:fs";
import { lazy } from "../memo.ts";
import { isRecord, parseJson } from "../text/json.ts";
import type { Bytes } from "../text/packed.ts";
import { ifExists } from "./read.ts";
import { crc32, DATA_KEY, readStored, type Stored, VERSION } from "./state.ts";

/** A smaller file is simply read. */
const LARGE = 256 * 1024;
/** All files are read through one buffer, as new memory costs more than the reading. */
const chunk = lazy(() => Buffer.allocUnsafe(LARGE));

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

/** Reads through the file once, for its checksum and the length of its first line. */
function scan(descriptor: number): { lineLength: number; sum: number } {
  let [before, lineLength, sum] = [0, 0, 0];
  const room = chunk();
  for (let size = fs.readSync(descriptor, room); size > 0; size = fs.readSync(descriptor, room)) {
    const bytes = room.subarray(0, size);
    sum = crc32(before === 0 ? bytes.subarray(bytes.indexOf(DATA_KEY)) : bytes, sum);
    if (lineLength === 0 && bytes.includes("\n")) lineLength = before + bytes.indexOf("\n") + 1;
    before += size;
  }
  return { lineLength, sum };
}

function readLine(descriptor: number, length: number): string {
  const room = length <= chunk().length ? chunk() : Buffer.allocUnsafe(length);
  return room.toString("utf8", 0, fs.readSync(descriptor, room, 0, length, 0));
}

/** Like `readStored`, but the body is read piece by piece, when it is asked for. */
export function openStored<Data>(file: string): Stored<Data, Bytes> | undefined {
  if ((ifExists(() => fs.statSync(file))?.size ?? 0) < LARGE) return readStored(file);
  const descriptor = fs.openSync(file, "r");
  let opened: Stored<Data, Bytes> | undefined;
  try {
    const { lineLength, sum } = scan(descriptor);
    const head = parseJson(readLine(descriptor, lineLength));
    if (isRecord(head) && head.v === VERSION && head.sum === sum)
      opened = { data: head.data as Data, body: bodyOf(descriptor, lineLength) };
  } finally {
    if (!opened) fs.closeSync(descriptor);
  }
  // `readStored` says what is wrong with it.
  return opened ?? readStored(file);
}
