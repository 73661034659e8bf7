import fs from "node:fs";
import { codeOf } from "../errors.ts";
import { decode } from "../text/decode.ts";

/** Runs a file operation for which a missing file is normal. */
export function ifExists<Result>(operation: () => Result): Result | undefined {
  try {
    return operation();
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

export const readBytes = (file: string): Buffer | undefined => ifExists(() => fs.readFileSync(file));

/** A text file in any encoding, or undefined when there is none. */
export function readText(file: string): string | undefined {
  const bytes = readBytes(file);
  return bytes && decode(bytes).text;
}

export const listFolder = (folder: string): string[] => ifExists(() => fs.readdirSync(folder).sort()) ?? [];

/** The same, where a file may stand among the folders. */
export const listIfFolder = (place: string): string[] =>
  ifExists(() => fs.statSync(place))?.isDirectory() ? listFolder(place) : [];

/** The first bytes of a file, or those from `start`. */
export function readHead(file: string, length: number, start = 0): Buffer {
  const head = Buffer.allocUnsafe(length);
  const descriptor = fs.openSync(file, "r");
  try {
    return head.subarray(0, fs.readSync(descriptor, head, 0, length, start));
  } finally {
    fs.closeSync(descriptor);
  }
}

export type FileTimes = Pick<fs.Stats, "ctimeMs" | "mtimeMs" | "size" | "ino">;

/** A number that changes whenever the file does. Unlike the modification time, the change time cannot be set back. */
export const stampOf = ({ ctimeMs, size, ino }: FileTimes): number =>
  ctimeMs + size * 1_000_003 + (ino % 2 ** 24) * 7919;
