import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../errors.ts";
import { loadPackage } from "../lazy.ts";
import { decode, wideEncoding } from "../text/decode.ts";
import { isRecord } from "../text/strings.ts";
import { ifExists } from "./files.ts";
import { parseJson } from "./state.ts";

const MAX_LINE_BYTES = 1024 * 1024;
const VERSION = 1;

export type Fields = Record<string, unknown>;

export interface Jsonl {
  records: { line: number; fields: Fields }[];
  /** One for each line that was skipped. */
  faults: string[];
}

/** Reads one JSON object a line. A missing file is empty. */
export function readJsonl(file: string): Jsonl {
  const result: Jsonl = { records: [], faults: [] };
  const stats = ifExists(() => fs.statSync(file));
  if (!stats) return result;
  // Reading a pipe would wait for ever.
  if (!stats.isFile()) throw new Fault("it is not a regular file. Move it away.");
  let line = 0;
  for (const bytes of linesOf(fs.readFileSync(file))) {
    line++;
    const fields = bytes.length > MAX_LINE_BYTES ? "is over 1 MB. Shorten it" : parseLine(bytes);
    if (typeof fields === "string") result.faults.push(`line ${line} was skipped: it ${fields}.`);
    else if (fields) result.records.push({ line, fields });
  }
  return result;
}

function* linesOf(raw: Buffer): Generator<Buffer> {
  const bytes = wideEncoding(raw) ? Buffer.from(decode(raw).text) : raw;
  const separator = bytes.includes("\n") ? 0x0a : 0x0d;
  for (let start = 0; start < bytes.length; ) {
    const found = bytes.indexOf(separator, start);
    const end = found < 0 ? bytes.length : found;
    yield bytes.subarray(start, end);
    start = end + 1;
  }
}

/** Lines are decoded one by one, as several programs may have appended to the file. */
function parseLine(bytes: Buffer): Fields | string | undefined {
  const broken = "is not a JSON object. Mend or delete it";
  try {
    const text = (isUtf8(bytes) ? bytes.toString("utf8") : decode(bytes).text).replaceAll("\0", "").trim();
    if (text === "") return undefined;
    const fields = parseJson(text.replace(/,$/, ""));
    if (!isRecord(fields)) return broken;
    return Number(fields.v) > VERSION ? `has format version ${Number(fields.v)}. Upgrade boot-payload` : fields;
  } catch {
    return broken;
  }
}

const squash = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

/** Looks up fields under any of several names, whatever their letter case and punctuation. */
export function fieldReader(fields: Fields): (...names: string[]) => string | undefined {
  const values = new Map(Object.entries(fields).map(([name, value]) => [squash(name), value]));
  return (...names) => {
    for (const name of names) {
      const value = values.get(name) ?? "";
      const text = (typeof value === "object" ? JSON.stringify(value) : String(value)).trim();
      if (text !== "") return text;
    }
    return undefined;
  };
}

/** Appends with a single write, which the kernel keeps whole among concurrent writers. */
export function appendJsonl(file: string, records: object[]): void {
  const lines = records.map((record) => `${JSON.stringify(record)}\n`);
  if (lines.some((line) => Buffer.byteLength(line) > MAX_LINE_BYTES)) {
    throw new Fault(`The entry is over 1 MB and was not added to ${file}. Shorten it.`);
  }
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 });
    const descriptor = fs.openSync(file, "a+", 0o600);
    try {
      const data = continuation(descriptor, lines.join(""));
      if (fs.writeSync(descriptor, data) < data.length) throw new Fault("the disk is full. Free some space.");
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    throw new Fault(`Cannot append to ${file}: ${causeOf(error)}`);
  }
}

/** `text` in the file's own encoding, on a fresh line even when the last one is torn. */
function continuation(descriptor: number, text: string): Buffer {
  const readAt = (position: number, length: number): Buffer => {
    const buffer = Buffer.alloc(length);
    return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
  };
  const wide = wideEncoding(readAt(0, 256));
  const encode = (plain: string): Buffer =>
    wide ? loadPackage<typeof import("iconv-lite")>("iconv-lite").encode(plain, wide) : Buffer.from(plain);
  const newline = encode("\n");
  const { size } = fs.fstatSync(descriptor);
  const whole = size < newline.length || readAt(size - newline.length, newline.length).equals(newline);
  return encode(whole ? text : `\n${text}`);
}
