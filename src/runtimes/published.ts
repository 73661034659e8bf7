import type { LinePart, Manifest, NotePart, Part, Range } from "../payload/manifest.ts";

/** A compiled payload, read by its manifest. */
export class Published {
  readonly manifest: Manifest;
  private readonly bytes: Buffer;

  constructor(bytes: Buffer, manifest: Manifest) {
    this.bytes = bytes;
    this.manifest = manifest;
  }

  /** Without the blank lines at its end. */
  textIn([start, end]: Range): string {
    return this.bytes.toString("utf8", start, end).trimEnd();
  }

  /** A line without its time and author, or a note without its heading. */
  wordsOf({ wordsStart, range }: LinePart | NotePart): string {
    return this.textIn([wordsStart, range[1]]);
  }

  /** The headings above a part, below that of its section. */
  headingsOf({ under }: Part): string[] {
    return under.slice(1).flatMap((place) => {
      const heading = this.manifest.parts[place];
      return heading ? [this.textIn(heading.range)] : [];
    });
  }

  /** The whole payload but these parts, and the headings under which nothing else stands. */
  textWithout(hidden: Part[]): string {
    const { parts } = this.manifest;
    const isCut = new Set(hidden);
    const needed = new Set(parts.flatMap((part) => (isCut.has(part) ? [] : part.under)));
    const emptied = new Set(hidden.flatMap(({ under }) => under).filter((place) => !needed.has(place)));
    const cuts = parts.filter((part, place) => isCut.has(part) || emptied.has(place)).map(({ range }) => range);
    const kept = [...cuts, []].map(([start], at) => this.bytes.subarray(cuts[at - 1]?.[1] ?? 0, start));
    return Buffer.concat(kept).toString();
  }
}
