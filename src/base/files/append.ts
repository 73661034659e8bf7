import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../errors.ts";
import { loadPackage } from "../load-package.ts";
import { decode, encodingOf, wideEncoding } from "../text/decode.ts";
import { asReference } from "../text/references.ts";

/**
 * Appends what `make` gives with a single write, which the kernel keeps whole among concurrent writers.
 * `make` gets the open file, to see how it ends. A new file gets `mode`.
 */
export function appendOnce(file: string, make: (descriptor: number) => Buffer, mode = 0o600): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: mode === 0o600 ? 0o700 : 0o777 });
    const descriptor = fs.openSync(file, "a+", mode);
    try {
      const data = make(descriptor);
      if (fs.writeSync(descriptor, data) < data.length) throw new Fault("the disk is full. Free some space.");
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    throw new Fault(`Cannot append to ${file}: ${causeOf(error)}`);
  }
}

/** `text` as bytes that can follow `old`. A character that the file's code page lacks becomes a reference. */
function encodeAfter(old: Buffer, text: string): Buffer {
  const encoding = encodingOf(old);
  if (encoding === "utf8") return Buffer.from(text);
  const iconv = loadPackage<typeof import("iconv-lite")>("iconv-lite");
  if (wideEncoding(old)) return iconv.encode(text, encoding);
  const fits = (char: string): boolean => iconv.decode(iconv.encode(char, encoding), encoding) === char;
  const bytes = iconv.encode(
    text.replace(/\P{ASCII}/gu, (char) => (fits(char) ? char : asReference(char))),
    encoding,
  );
  // The code page is a guess, and the new bytes may not change it.
  const isReadAlike = encodingOf(Buffer.concat([old, bytes])) === encoding;
  return isReadAlike ? bytes : Buffer.from(text.replace(/\P{ASCII}/gu, asReference));
}

/** Adds lines to a markdown file of the user's, in its own encoding and line ends. An empty file gets `head` first. */
export function appendMarkdown(file: string, lines: string, { head = "", mode = 0o600 } = {}): void {
  const make = (descriptor: number): Buffer => {
    const old = fs.readFileSync(descriptor);
    const { text } = decode(old);
    if (text === "") return encodeAfter(old, (head + lines).trimStart());
    const addition = text.endsWith("\n") ? lines : `\n${lines}`;
    return encodeAfter(
      old,
      old.includes("\r\n") || old.includes("\r\0\n") ? addition.replaceAll("\n", "\r\n") : addition,
    );
  };
  appendOnce(file, make, mode);
}
