import { hash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { codeOf } from "../errors.ts";
import { decode } from "../text/decode.ts";

export const sha256 = (data: string | Buffer): string => hash("sha256", data);

/** A short digest for cache keys and file names. */
export const digest = (data: string | Buffer): string => hash("sha1", data).slice(0, 20);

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

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** The path with its links resolved, as far as it exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const link = fs.existsSync(path.dirname(file)) && danglingTarget(file);
    return link || path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

function danglingTarget(file: string): string | undefined {
  try {
    return path.resolve(realPath(path.dirname(file)), fs.readlinkSync(file));
  } catch {
    return undefined;
  }
}

/** Whether a symbolic link takes `file` out of `folder`. */
export const leaves = (folder: string, file: string): boolean => !isInside(realPath(folder), realPath(file));

export const LINK_LEAVES =
  "a symbolic link leads out of its folder, so it was not followed. Set followSymlinks: true to allow that.";

/** The first bytes of a file. */
export function readHead(file: string, length: number): Buffer {
  const head = Buffer.allocUnsafe(length);
  const descriptor = fs.openSync(file, "r");
  try {
    return head.subarray(0, fs.readSync(descriptor, head));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A number that changes whenever the file does. Unlike the modification time, the change time cannot be set back. */
export const stampOf = ({ ctimeMs, size, ino }: fs.Stats): number =>
  ctimeMs + size * 1_000_003 + (ino % 2 ** 24) * 7919;

/** A path as a user writes it, with `~`, made absolute. */
export const resolvePath = (base: string, file: string): string =>
  path.resolve(
    base,
    file.replace(/^~(?=$|[/\\])/, () => os.homedir()),
  );
