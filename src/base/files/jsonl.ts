import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { Fault } from "../errors.ts";
import { loadPackage } from "../load-package.ts";
import { type Decoded, decode, guessCodePage, guessWarning, wideEncoding } from "../text/decode.ts";
import { isRecord, parseJson } from "../text/json.ts";
import { appendOnce } from "./append.ts";
import type { FileLine } from "./lines.ts";
import { linesOf } from "./lines.ts";
import { ifExists } from "./read.ts";

const MAX_LINE_BYTES = 1024 * 1024;
const VERSION = 1;

export type Fields = Record<string, unknown>;

export interface JsonlFault {
  /** A line that is no record, one from a newer version, or a code page that was guessed. */
  kind: "unreadable" | "newer" | "guessed";
  message: string;
}

export interface Jsonl {
  records: { line: number; fields: Fields }[];
  /** What was skipped or may be misread. */
  faults: JsonlFault[];
}

/** The records of a file that starts with one indented JSON list, as lines, followed by the lines appended to it. */
function withListUnfolded(lines: FileLine[]): FileLine[] {
  const starts = (line: FileLine | undefined, pattern: RegExp): boolean =>
    pattern.test(line?.bytes?.toString("latin1", 0, 16) ?? "");
  const end = starts(lines[0], /^\W{0,3}\[\s*$/) ? lines.findIndex((line) => starts(line, /^\]/)) : -1;
  if (end < 0) return lines;
  const inside = lines.slice(1, end).map(({ bytes }) => bytes ?? Buffer.from("?"));
  const list = parseJson(`[${decode(Buffer.concat(inside)).text}]`);
  if (!Array.isArray(list)) return lines;
  const records = list.map((record, index) => ({ number: index + 1, bytes: Buffer.from(JSON.stringify(record)) }));
  // What follows the bracket on its own line is a record too.
  const closing = lines.slice(end, end + 1).map(({ number, bytes }) => ({ number, bytes: bytes?.subarray(1) }));
  return [...records, ...closing, ...lines.slice(end + 1)];
}

/** Reads one JSON object a line. A missing file is empty. */
export function readJsonl(file: string): Jsonl {
  const result: Jsonl = { records: [], faults: [] };
  const stats = ifExists(() => fs.statSync(file));
  if (!stats) return result;
  // Reading a pipe would wait for ever.
  if (!stats.isFile()) throw new Fault("it is not a regular file. Move it away.");
  const lines = withListUnfolded([...linesOf(file, MAX_LINE_BYTES)]);
  // Several programs may have appended to the file, so only the lines that are not UTF-8 share a code page.
  const legacy = lines.flatMap(({ bytes }) => (bytes && !isUtf8(bytes) ? [bytes] : []));
  const codePage = legacy.length > 0 ? guessCodePage(Buffer.concat(legacy.slice(0, 200))) : undefined;
  let guessed: string | undefined;
  for (const { number, bytes } of lines) {
    const skip = (kind: JsonlFault["kind"], why: string): void => {
      result.faults.push({ kind, message: `line ${number} was skipped: it ${why}.` });
    };
    if (!bytes) {
      skip("unreadable", "is over 1 MB. Shorten it");
      continue;
    }
    const decoded = decodeLine(bytes, codePage);
    // A crash can leave a run of zero bytes before the next append.
    const text = decoded.text.replaceAll("\0", "").trim().replace(/,$/, "");
    guessed ??= decoded.guessed;
    for (const fields of /^[[\]]?$/.test(text) ? [] : [parseJson(text)].flat()) {
      if (!isRecord(fields)) skip("unreadable", "is not a JSON object. Mend or delete it");
      else if (Number(fields.v) > VERSION)
        skip("newer", `has format version ${Number(fields.v)}. Upgrade boot-payload`);
      else result.records.push({ line: number, fields });
    }
  }
  if (guessed) result.faults.push({ kind: "guessed", message: guessWarning(guessed) });
  return result;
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

/** Any number of programs may append at once. */
export function appendJsonl(file: string, records: object[]): void {
  const lines = records.map((record) => `${JSON.stringify(record)}\n`);
  if (lines.some((line) => Buffer.byteLength(line) > MAX_LINE_BYTES)) {
    throw new Fault(`The entry is over 1 MB and was not added to ${file}. Shorten it.`);
  }
  appendOnce(file, (descriptor) => continuation(descriptor, lines.join("")));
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
