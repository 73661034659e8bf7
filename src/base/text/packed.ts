import { digest } from "../hash.ts";

/** Text that is still UTF-8. Decoding a whole large vault takes longer than the rest of a warm run, and few notes are shown. */
export interface PackedText {
  bytes: Buffer;
  /** Of the decoded text, in UTF-16 units. */
  length: number;
  digest: string;
}

/** Either form has a `length`. Anything more needs one of the functions below. */
export type Text = string | PackedText;

export function pack(text: string): PackedText {
  const bytes = Buffer.from(text);
  return { bytes, length: text.length, digest: digest(bytes) };
}

/** Decodes packed text anew at each call. */
export const unpack = (text: Text): string => (typeof text === "string" ? text : text.bytes.toString("utf8"));

export const utf8Of = (text: Text): Buffer => (typeof text === "string" ? Buffer.from(text) : text.bytes);

/** Equal for equal texts, in either form. */
export const digestOfText = (text: Text): string => (typeof text === "string" ? digest(text) : text.digest);

/** What stands for a text in a JSON key. Unlike `digestOfText`, it hashes nothing. */
export const keyOfText = (text: Text): string | [digest: string] => (typeof text === "string" ? text : [text.digest]);
