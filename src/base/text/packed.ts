import { digest } from "../hash.ts";

/** A buffer, or a file that is read only where it is asked for. */
export interface Bytes {
  subarray(start: number, end: number): Buffer;
}

/** Text that is still UTF-8. Loading a whole large vault takes longer than the rest of a warm run, and few notes are shown. */
export interface PackedText {
  /** It is `size` bytes of `within`, from `start`. */
  within: Bytes;
  start: number;
  size: number;
  /** Of the decoded text, in UTF-16 units. */
  length: number;
  digest: string;
}

/** Either form has a `length`. Anything more needs one of the functions below. */
export type Text = string | PackedText;

/** Texts are packed one after another into blocks of this size, as a buffer for each takes longer to make than to fill. */
const BLOCK = 1 << 20;
const MOST_BYTES_PER_UNIT = 3;

let block: Buffer = Buffer.of();
let filled = 0;

/** Like `Buffer.from`, but another thread can read the bytes with no copy. */
export function toShared(text: string): Buffer {
  const most = MOST_BYTES_PER_UNIT * text.length;
  if (filled + most > block.length) [block, filled] = [Buffer.from(new SharedArrayBuffer(Math.max(BLOCK, most))), 0];
  const start = filled;
  filled += block.write(text, start);
  return block.subarray(start, filled);
}

export function pack(text: string): PackedText {
  const bytes = toShared(text);
  return { within: block, start: bytes.byteOffset, size: bytes.length, length: text.length, digest: digest(bytes) };
}

/** Decodes packed text anew at each call. */
export const unpack = (text: Text): string => (typeof text === "string" ? text : utf8Of(text).toString("utf8"));

export const utf8Of = (text: Text): Buffer =>
  typeof text === "string" ? Buffer.from(text) : text.within.subarray(text.start, text.start + text.size);

/** Equal for equal texts, in either form. */
export const digestOfText = (text: Text): string => (typeof text === "string" ? digest(text) : text.digest);

/** What stands for a text in a JSON key. Unlike `digestOfText`, it hashes nothing. */
export const keyOfText = (text: Text): string | [digest: string] => (typeof text === "string" ? text : [text.digest]);
