import { isUtf8 } from "node:buffer";
import { Fault } from "../errors.ts";
import { loadPackage } from "../load-package.ts";

type Iconv = typeof import("iconv-lite");

const WESTERN = "windows-1252";

export interface Decoded {
  text: string;
  /** The code page that was assumed, when the bytes are neither Unicode nor plainly Western. */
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
export function decode(bytes: Buffer, codePage?: string): Decoded {
  const decoded = decodeBytes(bytes, codePage);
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
  const controls = head.match(/[^\t-\r -~\u00A0-\uFFFF]/g)?.length ?? 0;
  return controls > 2 && controls > head.length / 20;
}

/** A UTF-8 sequence, or a byte outside any, in bytes read as Latin-1. */
const SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}|[\x80-\xFF]/g;

/** UTF-8 with a few lone bytes, such as a pasted Western letter or a torn last character, is still UTF-8. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString("utf8");
  const [good, bad] = [/[\u0080-\uFFFC]/g, /\uFFFD/g].map((pattern) => text.match(pattern)?.length ?? 0);
  return Number(good) > Number(bad) && !/\uFFFD\P{ASCII}{2}|\uFFFD{2}/u.test(text);
}

/** The encoding in which `decode` reads these bytes, as iconv-lite names it. */
export const encodingOf = (bytes: Buffer): string =>
  wideEncoding(bytes) ?? (isUtf8(bytes) || isMostlyUtf8(bytes) ? "utf8" : guessCodePage(bytes));

function decodeBytes(bytes: Buffer, codePage: string | undefined): Decoded {
  const wide = wideEncoding(bytes);
  if (!wide && isUtf8(bytes)) return { text: bytes.toString("utf8") };
  const iconv = loadPackage<Iconv>("iconv-lite");
  if (wide) return { text: iconv.decode(bytes, wide) };
  if (isMostlyUtf8(bytes)) {
    const mend = (part: string): string =>
      iconv.decode(Buffer.from(part, "latin1"), part.length > 1 ? "utf8" : WESTERN);
    return { text: bytes.toString("latin1").replace(SEQUENCE, mend) };
  }
  const guessed = codePage ?? guessCodePage(bytes);
  return { text: iconv.decode(bytes, guessed), guessed: guessed === WESTERN ? undefined : guessed };
}

/** Detectors are poor on short Western text, so they are asked only when that reading looks wrong. */
export function guessCodePage(bytes: Buffer): string {
  const sample = bytes.subarray(0, 65_536);
  const iconv = loadPackage<Iconv>("iconv-lite");
  if (!/\P{ASCII}{3}|\p{L}[³¹¿¾¥£±¶¼\uFFFD]\p{L}/u.test(iconv.decode(sample, WESTERN))) return WESTERN;
  // Only the words that are not ASCII say anything about the code page.
  const words = sample
    .toString("latin1")
    .split(/[\t\n\r ",:]+/)
    .filter((word) => /\P{ASCII}/u.test(word));
  const evidence = Buffer.from(`${words.join(" ")} `.repeat(words.length < 50 ? 8 : 1), "latin1");
  const matches = loadPackage<typeof import("chardet")>("chardet").analyse(evidence);
  const reads = (name: string): boolean =>
    iconv.encodingExists(name) && !iconv.decode(sample, name).slice(0, -1).includes("\uFFFD");
  const best = matches.find(({ name }) => !/^UTF|^ISO-8859-1$|^windows-1252$/.test(name) && reads(name));
  return best?.name ?? WESTERN;
}

export const guessWarning = (codePage: string): string =>
  `it is not UTF-8 and was read as ${codePage}. If it looks wrong, save it as UTF-8.`;
