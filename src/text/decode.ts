import { isUtf8 } from "node:buffer";
import { Fault } from "../errors.ts";
import { loadPackage } from "../lazy.ts";

type Iconv = typeof import("iconv-lite");

export interface Decoded {
  text: string;
  /** The code page that was assumed, when the bytes are no kind of Unicode. */
  guessed?: string;
}

/** UTF-16 or UTF-32, by the byte-order mark or else by where the zero bytes fall. */
export function wideEncoding(bytes: Buffer): "utf16le" | "utf16be" | "utf32le" | "utf32be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? "utf32le" : "utf16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf16be";
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return "utf32be";
  const head = bytes.subarray(0, 2048);
  if (!head.includes(0)) return undefined;
  const zeros = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 20 || Math.min(even, odd) > Math.max(even, odd) / 10) return undefined;
  return odd > even ? "utf16le" : "utf16be";
}

/** Turns a file's bytes into text with `\n` line ends, however it was saved. Throws on binary data. */
export function decode(bytes: Buffer): Decoded {
  const decoded = decodeBytes(bytes);
  const text = decoded.text.replace(/^\uFEFF+/, "");
  if (isBinary(text)) throw new Fault("it is binary, not text. Rename or exclude it.");
  return {
    ...decoded,
    text: text.includes("\r")
      ? text.replace(/\r+\n|\r+/g, (end) => (end.endsWith("\n") ? "\n" : "\n".repeat(end.length)))
      : text,
  };
}

function isBinary(text: string): boolean {
  const head = text.slice(0, 4096);
  const controls = head.match(/[^\P{Cc}\t\n\r\f\v]/gu)?.length ?? 0;
  return controls > 2 && controls > head.length / 20;
}

function decodeBytes(bytes: Buffer): Decoded {
  const wide = wideEncoding(bytes);
  if (wide) return { text: loadPackage<Iconv>("iconv-lite").decode(bytes, wide) };
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return { text };
  // UTF-8 with a few bad bytes, such as a torn last character, is still UTF-8.
  const bad = text.match(/\uFFFD/g)?.length ?? 0;
  if ((text.match(/[\u0080-\uFFFC]/g)?.length ?? 0) > bad) return { text };
  const guessed = guessCodePage(bytes);
  return { text: loadPackage<Iconv>("iconv-lite").decode(bytes, guessed), guessed };
}

/** Detectors are poor on short Western text, so they are asked only when that reading looks wrong. */
function guessCodePage(bytes: Buffer): string {
  const sample = bytes.subarray(0, 65_536);
  const iconv = loadPackage<Iconv>("iconv-lite");
  const western = iconv.decode(sample, "windows-1252");
  if (!/\P{ASCII}{3}|\p{L}[³¹¿¾¥£±¶¼\uFFFD]\p{L}/u.test(western)) return "windows-1252";
  // Only the words that are not ASCII say anything about the code page.
  const words = sample
    .toString("latin1")
    .split(/\s+/)
    .filter((word) => /\P{ASCII}/u.test(word));
  const telling = Buffer.from(`${words.join(" ")} `.repeat(words.length < 50 ? 8 : 1), "latin1");
  const matches = loadPackage<typeof import("chardet")>("chardet").analyse(telling);
  const best = matches.find(({ name }) => !name.startsWith("UTF") && iconv.encodingExists(name));
  return best && best.name !== "ISO-8859-1" ? best.name : "windows-1252";
}
