/** A text's lines, each with what `blocks.ts` has found it to be. */

import { textBuilder } from "./strings.ts";

const KINDS = ["text", "blank", "heading", "underline", "rule", "indented", "open", "code", "close"] as const;

export type LineKind = (typeof KINDS)[number];

export interface Line {
  text: string;
  kind: LineKind;
  /** Where the content starts, after quote marks, list markers and indentation. */
  start: number;
  /** Whether this is the first line of a paragraph. */
  first: boolean;
}

/** Whether it is a code fence, or stands between two. */
export const isFenced = ({ kind }: Line): boolean => kind === "open" || kind === "code" || kind === "close";

/** The lines of these kinds, and those in which `sign` finds a character. An underline brings the line above it. */
export interface SomeLines {
  kinds: readonly LineKind[];
  /** A global pattern. */
  sign: RegExp;
}

const BLANK = 2 * KINDS.indexOf("blank");
const EVERY_LINE: SomeLines = { kinds: KINDS, sign: /./g };

/** A `Line` is made only when it is asked for, as an 8 MB list has millions. Each is text, or blank, until it is described. */
export class Lines implements Iterable<Line> {
  readonly length: number;
  private readonly text: string;
  /** Three numbers for each line: where it ends, where its content starts, and its kind and `first`. */
  private readonly table: Int32Array;

  constructor(text: string) {
    let length = 1;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) length++;
    const table = new Int32Array(3 * length);
    for (let index = 0, start = 0; index < length; index++) {
      const end = index < length - 1 ? text.indexOf("\n", start) : text.length;
      table[3 * index] = end;
      if (end === start) table[3 * index + 2] = BLANK;
      start = end + 1;
    }
    this.length = length;
    this.text = text;
    this.table = table;
  }

  describe(index: number, { kind, start, first }: Line): void {
    this.table[3 * index + 1] = start;
    this.table[3 * index + 2] = 2 * KINDS.indexOf(kind) + Number(first);
  }

  textOf(index: number): string {
    return this.text.slice(index === 0 ? 0 : (this.table[3 * index - 3] as number) + 1, this.table[3 * index]);
  }

  /** Undefined outside the text, also for a negative index. */
  get(index: number): Line | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const flags = this.table[3 * index + 2] as number;
    const start = this.table[3 * index + 1] as number;
    return { text: this.textOf(index), kind: KINDS[flags >> 1] as LineKind, start, first: (flags & 1) === 1 };
  }

  /** Calls `visit` with some lines, and with the place of each in the text. */
  forEachOf({ kinds, sign }: SomeLines, visit: (line: Line, index: number, start: number) => void): void {
    const { text, table, length } = this;
    const wanted = kinds.reduce((bits, kind) => bits | (1 << KINDS.indexOf(kind)), 0);
    const bringsAbove = wanted & (1 << KINDS.indexOf("underline"));
    for (let index = 0, start = 0, nextSign = -1; index < length; index++) {
      if (nextSign < start) {
        sign.lastIndex = start;
        nextSign = sign.test(text) ? sign.lastIndex - 1 : text.length;
      }
      const end = table[3 * index] as number;
      const own = 1 << ((table[3 * index + 2] as number) >> 1);
      const below = index + 1 < length ? 1 << ((table[3 * index + 5] as number) >> 1) : 0;
      if (nextSign < end || own & wanted || below & bringsAbove) visit(this.get(index) as Line, index, start);
      start = end + 1;
    }
  }

  /** The text with some lines as `edit` gives them. */
  edited(edit: (line: Line, index: number) => string, some = EVERY_LINE): string {
    const result = textBuilder();
    let done = 0;
    this.forEachOf(some, (line, index, start) => {
      const edited = edit(line, index);
      if (edited === line.text) return;
      result.add(this.text.slice(done, start) + edited);
      done = start + line.text.length;
    });
    return result.text() + this.text.slice(done);
  }

  *[Symbol.iterator](): Iterator<Line> {
    for (let index = 0; index < this.length; index++) yield this.get(index) as Line;
  }
}
