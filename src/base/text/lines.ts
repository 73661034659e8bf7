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

const BLANK = 2 * KINDS.indexOf("blank");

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

  /** Calls `visit` with each line, and its place in the text. */
  forEach(visit: (line: Line, index: number, start: number) => void): void {
    for (let index = 0, start = 0; index < this.length; index++) {
      const line = this.get(index) as Line;
      visit(line, index, start);
      start += line.text.length + 1;
    }
  }

  /** The text with each line as `edit` gives it. */
  edited(edit: (line: Line, index: number, start: number) => string): string {
    const result = textBuilder();
    let done = 0;
    this.forEach((line, index, start) => {
      const edited = edit(line, index, start);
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
