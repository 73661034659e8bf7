import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../errors.ts";
import { decode, refuseUnlessUtf8 } from "../text/decode.ts";

/**
 * Appends what `make` gives with a single write, which the kernel keeps whole among concurrent writers.
 * `make` gets the open file, to see how it ends. A new file gets `mode`.
 */
export function appendOnce(file: string, make: (descriptor: number) => Buffer, mode = 0o600): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: mode === 0o600 ? 0o700 : 0o777 });
    for (let tries = 0, isInPlace = false; tries < 2 && !isInPlace; tries++) {
      const descriptor = fs.openSync(file, "a+", mode);
      try {
        const data = make(descriptor);
        if (fs.writeSync(descriptor, data) < data.length) throw new Fault("the disk is full. Free some space.");
        fs.fsyncSync(descriptor);
        // `forget` may have replaced the file since it was opened.
        isInPlace = fs.fstatSync(descriptor).nlink > 0;
      } finally {
        fs.closeSync(descriptor);
      }
    }
  } catch (error) {
    throw new Fault(`Cannot append to ${file}: ${causeOf(error)}`);
  }
}

/** Adds lines to a markdown file of the user's, with its own line ends. An empty file gets `head` first. */
export function appendMarkdown(file: string, lines: string, { head = "", mode = 0o600 } = {}): void {
  const make = (descriptor: number): Buffer => {
    const old = fs.readFileSync(descriptor);
    refuseUnlessUtf8(old);
    const { text } = decode(old);
    if (text === "") return Buffer.from((head + lines).trimStart());
    const addition = text.endsWith("\n") ? lines : `\n${lines}`;
    return Buffer.from(old.includes("\r\n") ? addition.replaceAll("\n", "\r\n") : addition);
  };
  appendOnce(file, make, mode);
}
