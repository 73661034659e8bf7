import { lastPart, linesIn, textBuilder } from "./strings.ts";

/**
 * Text as a reader sees it: its words in lower case, each between spaces, with "." where a statement ends.
 * Markup, quotation marks and dashes leave nothing, so two spellings of one statement become the same string.
 */
export type Wording = string;

/** Scripts in which any character can start a word. */
export const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;

/** The first group is a word or number that spaces normally surround, and the second the end of a sentence. */
const TOKEN = new RegExp(
  [
    String.raw`([\p{L}--[${UNSPACED}]][[\p{L}\p{M}]--[${UNSPACED}]]*|(?:(?<![^\s\(])-)?\p{Nd}+(?:[.,:]\p{Nd}+){0,9})`,
    `[${UNSPACED}]`,
    // Signs that change what a number or a name means.
    String.raw`[\p{Sc}%+≤≥]|[<>](?= ?[\p{Nd}\p{Sc}])`,
    String.raw`([.!?](?![\p{L}\p{N}])|。)`,
  ].join("|"),
  "gv",
);
const STOP = ".";

/** Quote marks, then a list marker and a task box. */
const LINE_START = /^([\s>]*)((?:[-+*]|\d{1,9}[.)]) +(?:\[.\] )?)?/;
const WIKI_LINK = /\[\[([^[\]|\n]{1,300}?)(?:\\?\|([^[\]\n]{1,300}))?\]\]/g;
/** The address of a markdown link, or of a link as we write Slack's. */
const ADDRESS = /(?<=\])\((?:[^()\n]|\([^()\n]{0,80}\)){1,500}\)|\(https?:\/\/[^()\s]{1,500}\)/g;
const UNSEEN =
  /<\/?[a-z][a-z\d]{0,10}(?: [a-z-]+=[^<>\n]{0,200})? ?\/?>|\[\^[\w-]{1,40}\]|&(?:nbsp|amp|quot|[lr][sd]quo|[mn]dash);/g;

/** Links can be quoted by their labels, or by where they lead. */
type Links = "labels" | "targets";

function withoutMarkup(line: string, links: Links): string {
  if (!/[<&[(*_`~=‐-―−]/.test(line)) return line;
  const plain = line
    .replace(UNSEEN, " ")
    .replace(/[‐-―−]/g, "-")
    .replace(/[*_`~=]+(?=[-.!?])/g, "");
  const nameOf = (target: string): string => lastPart(target).replace(/\.md$/, "");
  if (links === "targets")
    return plain.replace(WIKI_LINK, (_, target: string, label) => ` ${label ? nameOf(target) : target} `);
  return plain.replace(WIKI_LINK, (_, target: string, label) => ` ${label ?? nameOf(target)} `).replace(ADDRESS, " ");
}

/** A text's wording, and where in it each line's words lie. */
export interface Reading {
  wording: Wording;
  /** For each line, the offset of the space before its first word. */
  lineStarts: number[];
  /** The offsets of spaces that the text does not have, as between the 40 and the k of "40k". */
  joints: Set<number>;
  links: Links;
}

function readingOf(text: string, links: Links = "labels"): Reading {
  const reading: Reading = { wording: "", lineStarts: [], joints: new Set(), links };
  const all = textBuilder();
  let length = 0;
  let last = STOP;
  let previous = { indent: 0, leadsOn: false, isBlank: false };
  const add = (word: string): void => {
    if (word === STOP && last === STOP) return;
    all.add(` ${word}`);
    length += word.length + 1;
    last = word;
  };
  for (const raw of linesIn(text)) {
    reading.lineStarts.push(length);
    const [prefix = "", indent = "", marker] = LINE_START.exec(raw) ?? [];
    const content = raw.slice(prefix.length);
    if (content === "") {
      previous.isBlank = true;
      continue;
    }
    // A statement runs on after a heading or a colon, and into a deeper list item. It does not run into the next item, row or paragraph.
    const isHeading = /^#{1,6} /.test(content);
    const isSibling = (marker !== undefined || content.startsWith("|")) && indent.length <= previous.indent;
    if (isHeading || (!previous.leadsOn && (isSibling || previous.isBlank))) add(STOP);
    let spacedEnd = -1;
    const plain = withoutMarkup(content.normalize("NFKC").toLowerCase(), links);
    for (let match = TOKEN.exec(plain); match; match = TOKEN.exec(plain)) {
      const [token, spaced, stop] = match;
      if (spaced && match.index === spacedEnd) reading.joints.add(length);
      spacedEnd = spaced ? TOKEN.lastIndex : -1;
      add(stop ? STOP : token);
    }
    previous = { indent: indent.length, leadsOn: isHeading || /:[*_\s]{0,4}$/.test(content.slice(-6)), isBlank: false };
  }
  return { ...reading, wording: `${all.text()} ` };
}

/** The readings in which to look for a quotation: one, or two when the text has links. */
export const readingsOf = (text: string): Reading[] =>
  /\[\[|\]\(|\(http/.test(text) ? [readingOf(text), readingOf(text, "targets")] : [readingOf(text)];

/** A quotation's wording. It is " " when the quotation has no word. */
export const wordingOf = (quotation: string): Wording => readingOf(quotation).wording.replace(/ \. $/, " ");

export const wordsIn = (wording: Wording): string[] =>
  wording.split(" ").filter((word) => word !== "" && word !== STOP);

/** Where a wording stands in a reading: its first and last line, and its offsets. */
export interface Place {
  first: number;
  last: number;
  start: number;
  end: number;
}

/** "costs 40" is not in "costs 400", "costs 40.50" or "costs 40k". */
export function placesOf(wanted: Wording, { wording, lineStarts, joints }: Reading): Place[] {
  const places: Place[] = [];
  let line = 0;
  const lineAt = (offset: number): number => {
    while ((lineStarts[line + 1] ?? Number.POSITIVE_INFINITY) <= offset) line++;
    return line;
  };
  for (let start = wanted.length > 1 ? wording.indexOf(wanted) : -1; start >= 0; ) {
    const end = start + wanted.length - 1;
    const isWhole = !joints.has(start) && !joints.has(end);
    if (isWhole) places.push({ first: lineAt(start), last: lineAt(end - 1), start, end });
    start = wording.indexOf(wanted, isWhole ? end : start + 1);
  }
  return places;
}

/** A stretch of a line that nothing may be put into: a word with its markup and links, or one character of a script without spaces. */
const PIECE = new RegExp(
  String.raw`(?:\[\[[^\[\]\n]{1,600}\]\]|\[[^\[\]\n]{0,300}\]\((?:[^\(\)\n]|\([^\(\)\n]{0,80}\)){1,500}\)|<\/?[a-z][^<>\n]{0,220}>|[^\s\|—、，${UNSPACED}])+|[${UNSPACED}]。?`,
  "gv",
);

/** A sign can hang on its neighbour, as in "< 5", so only words and numbers are counted. */
const countWords = (wording: Wording): number => wordsIn(wording).filter((word) => /[\p{L}\p{N}]/u.test(word)).length;

/** The column of its last line at which a place ends, after any markup that closes there. `line` is that line's text. */
export function columnAfter({ last, end }: Place, line: string, { wording, lineStarts, links }: Reading): number {
  const upToEnd = wording.slice(lineStarts[last], end + 1);
  const sign = /([^\p{L}\p{N} .]) $/u.exec(upToEnd)?.[1];
  const from = LINE_START.exec(line)?.[0].length ?? 0;
  let missing = countWords(upToEnd);
  for (const { 0: piece, index } of line.slice(from).matchAll(PIECE)) {
    // The word in front keeps a piece such as "1." from reading as the marker of a list.
    const own = readingOf(`x ${piece}`, links).wording;
    missing -= countWords(own) - 1;
    if (missing <= 0 && (!sign || own.includes(sign))) return from + index + piece.replace(/[,;:]+$/, "").length;
  }
  return line.length;
}

/** Without the words that say only that something changed or changed back: "is back on Monday" is "is on Monday". */
export const withoutAsides = (wording: Wording): Wording =>
  wording.replace(/ (?:now|back|again|still|actually|indeed|after all|once more)(?= )/g, "");
