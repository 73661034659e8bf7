/**
 * o200k's rule for splitting a text into pieces, which no token spans. Written with Unicode's classes, it takes longer to
 * compile than most runs spend on counting. So each character beyond ASCII is first replaced by one that stands for its class.
 */

import fs from "node:fs";
import { builtFile } from "../files/install.ts";
import { lazy } from "../memo.ts";

export const STAND_INS_FILE = "o200k-classes.bin";

/** A letter that has no case, and a combining mark. Both count as upper and as lower case, but a mark is no letter. */
const [CASELESS, MARK] = ["\x80", "\x81"];

const LETTER = `A-Za-z${CASELESS}`;
const UPPER = `[A-Z${CASELESS}${MARK}]`;
const LOWER = `[a-z${CASELESS}${MARK}]`;
const SUFFIX = "(?:'(?:[sdmtSDMT]|[lL][lL]|[vVrR][eE]))?";
const PIECE = new RegExp(
  [
    String.raw`[^\r\n${LETTER}\d]?${UPPER}*${LOWER}+${SUFFIX}`,
    String.raw`[^\r\n${LETTER}\d]?${UPPER}+${LOWER}*${SUFFIX}`,
    String.raw`\d{1,3}| ?[^\s${LETTER}\d]+[\r\n/]*|\s*[\r\n]+|\s+(?!\S)|\s+`,
  ].join("|"),
  "g",
);

/** The insides of character classes, as one version of Unicode has them. */
type Classes = Record<"letter" | "number" | "upper" | "lower", string>;

/** For the build: the stand-in of each code point, as one byte. */
export function packStandIns(classes: Classes): Uint8Array {
  const oneOf = (name: keyof Classes): RegExp => new RegExp(`[${classes[name]}]`, "u");
  const [letter, number, upper, lower] = [oneOf("letter"), oneOf("number"), oneOf("upper"), oneOf("lower")];
  function standInOf(char: string): string {
    // The long s ends a word such as "it's" too.
    if (char === "ſ") return "s";
    if (upper.test(char)) return lower.test(char) ? (letter.test(char) ? CASELESS : MARK) : "A";
    if (lower.test(char)) return "a";
    if (number.test(char)) return "0";
    return /\p{White_Space}/u.test(char) ? "\t" : "!";
  }
  return new Uint8Array(0x110000).map((_, code) => standInOf(String.fromCodePoint(code)).charCodeAt(0));
}

const standIns = lazy(() => fs.readFileSync(builtFile(STAND_INS_FILE)));

const standInFor = (char: string): string => String.fromCharCode(standIns()[char.codePointAt(0) as number] as number);

/** A text's pieces. Each is given in stand-ins, and so its `length` is its number of code points. */
export const piecesOf = (text: string): string[] => text.replace(/[^\0-\x7F]/gu, standInFor).match(PIECE) ?? [];
