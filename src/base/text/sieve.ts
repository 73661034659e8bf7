/** Finds which of many wordings a text may hold, in one pass. */
import { remember } from "../memo.ts";
import { UNSPACED, type Wording } from "./wording.ts";

/** A word is a run of letters, a run of digits, or one character of a script without spaces. */
const KINDS = { gap: 0, letter: 1, digit: 2, single: 3 };
const IS_UNSPACED = new RegExp(`[${UNSPACED}]`, "u");

function kindOf(char: string): number {
  if (IS_UNSPACED.test(char)) return KINDS.single;
  if (/\p{Nd}/u.test(char)) return KINDS.digit;
  return /\p{L}/u.test(char) ? KINDS.letter : KINDS.gap;
}

/** A character in lower case and taken apart, so that "É" and "e" with an accent are alike. A part's low two bits are its kind. */
function partsOf(codePoint: number): number[] {
  const plain = String.fromCodePoint(codePoint).normalize("NFKD").toLowerCase().replace("ς", "σ");
  return [...plain].map((char) => ((char.codePointAt(0) as number) << 2) | kindOf(char));
}

const ASCII_PARTS = Int32Array.from({ length: 128 }, (_, code) => partsOf(code)[0] as number);

/** Calls `visit` with a hash of each word. `known` keeps the parts of the characters met so far. */
function scanWords(text: string, known: Map<number, number[]>, visit: (hash: number) => void): void {
  let hash = 0;
  let kind = KINDS.gap;
  const take = (part: number): void => {
    if ((part & 3) !== kind || kind === KINDS.single) {
      if (kind !== KINDS.gap) visit(hash);
      hash = 0;
      kind = part & 3;
    }
    hash = Math.imul(hash ^ part, 0x9e3779b1) >> 2;
  };
  for (let at = 0; at < text.length; at++) {
    const codePoint = text.codePointAt(at) as number;
    if (codePoint < 0x80) take(ASCII_PARTS[codePoint] as number);
    else for (const part of remember(known, codePoint, () => partsOf(codePoint))) take(part);
    if (codePoint > 0xffff) at++;
  }
  take(KINDS.gap);
}

interface Word {
  /** How many of the wordings have it. */
  uses: number;
  /** The last text that had it. */
  seenIn: number;
  /** The wordings whose rarest word it is, each with all its words. */
  leadsTo: { wording: Wording; words: Word[] }[];
}

/** Gives those wordings whose every word is somewhere in the texts. It never misses one, and the caller checks the order. */
export type Sieve = (...texts: string[]) => Wording[];

export function createSieve(wordings: Iterable<Wording>): Sieve {
  const known = new Map<number, number[]>();
  const words = new Map<number, Word>();
  const listed = [...new Set(wordings)].map((wording) => {
    const own = new Set<Word>();
    scanWords(wording, known, (hash) => {
      own.add(remember(words, hash, (): Word => ({ uses: 0, seenIn: 0, leadsTo: [] })));
    });
    for (const word of own) word.uses++;
    return { wording, words: [...own] };
  });
  for (const entry of listed) entry.words.toSorted((a, b) => a.uses - b.uses)[0]?.leadsTo.push(entry);

  let serial = 0;
  let seen: Word[] = [];
  const visit = (hash: number): void => {
    const word = words.get(hash);
    if (!word || word.seenIn === serial) return;
    word.seenIn = serial;
    seen.push(word);
  };
  return (...texts) => {
    serial++;
    seen = [];
    for (const text of texts) scanWords(text, known, visit);
    const complete = seen.flatMap(({ leadsTo }) =>
      leadsTo.filter((entry) => entry.words.every(({ seenIn }) => seenIn === serial)),
    );
    return complete.map(({ wording }) => wording);
  };
}
