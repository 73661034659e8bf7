import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../errors.ts";
import { loadPackage } from "../lazy.ts";
import { type Decoded, decode, guessCodePage, guessWarning, wideEncoding } from "../text/decode.ts";
import { isRecord, parseJson } from "../text/json.ts";
import { ifExists } from "./files.ts";

const MAX_LINE_BYTES = 1024 * 1024;
const VERSION = 1;

export type Fields = Record<string, unknown>;

export interface Jsonl {
  records: { line: number; fields: Fields }[];
  /** What was skipped or may be misread. */
  faults: string[];
}

/** Reads one JSON object a line. A missing file is empty. */
export function readJsonl(file: string): Jsonl {
  const result: Jsonl = { records: [], faults: [] };
  const stats = ifExists(() => fs.statSync(file));
  if (!stats) return result;
  // Reading a pipe would wait for ever.
  if (!stats.isFile()) throw new Fault("it is not a regular file. Move it away.");
  const lines = linesOf(fs.readFileSync(file));
  // Several programs may have appended to the file, so only the lines that are not UTF-8 share a code page.
  const legacy = lines.filter((bytes) => !isUtf8(bytes));
  const codePage = legacy.length > 0 ? guessCodePage(Buffer.concat(legacy.slice(0, 200))) : undefined;
  let guessed: string | undefined;
  for (const [index, bytes] of lines.entries()) {
    const skip = (why: string): void => void result.faults.push(`line ${index + 1} was skipped: it ${why}.`);
    if (bytes.length > MAX_LINE_BYTES) {
      skip("is over 1 MB. Shorten it");
      continue;
    }
    // A crash can leave a run of zero bytes before the next append.
    const decoded = decodeLine(bytes, codePage);
    const text = decoded.text.replaceAll("\0", "").trim().replace(/,$/, "");
    guessed ??= decoded.guessed;
    for (const fields of /^[[\]]?$/.test(text) ? [] : [parseJson(text)].flat()) {
      if (!isRecord(fields)) skip("is not a JSON object. Mend or delete it");
      else if (Number(fields.v) > VERSION) skip(`has format version ${Number(fields.v)}. Upgrade boot-payload`);
      else result.records.push({ line: index + 1, fields });
    }
  }
  if (guessed) result.faults.push(guessWarning(guessed));
  return result;
}

function linesOf(raw: Buffer): Buffer[] {
  const bytes = wideEncoding(raw) ? Buffer.from(decode(raw).text) : raw;
  const separator = bytes.includes("\n") ? 0x0a : 0x0d;
  const lines: Buffer[] = [];
  // Some tools write one indented list instead, to which feedback-log may then have appended.
  const listEnd = /^\W{0,3}\[\s*\n/.test(bytes.toString("latin1", 0, 16)) ? bytes.indexOf("\n]") : -1;
  const list = listEnd > 0 ? parseJson(decode(bytes.subarray(0, listEnd + 2)).text) : undefined;
  if (Array.isArray(list)) for (const record of list) lines.push(Buffer.from(JSON.stringify(record)));
  for (let start = Array.isArray(list) ? listEnd + 2 : 0; start < bytes.length; ) {
    const found = bytes.indexOf(separator, start);
    const end = found < 0 ? bytes.length : found;
    lines.push(bytes.subarray(start, end));
    start = end + 1;
  }
  return lines;
}

function decodeLine(bytes: Buffer, codePage: string | undefined): Decoded {
  try {
    return isUtf8(bytes) ? { text: bytes.toString("utf8") } : decode(bytes, codePage);
  } catch {
    return { text: "binary data" };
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
