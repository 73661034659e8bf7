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

  /** Its title and these parts, in their discreet words, under the headings that they need. `ending` follows them. */
  only(isShown: (part: Part) => boolean, ending: string): Published {
    const { parts } = this.manifest;
    const needed = new Set(parts.filter(isShown).flatMap(({ under }) => under));
    const chunks = [this.bytes.subarray(0, parts[0]?.range[0] ?? 0)];
    const places = new Map<number, number>();
    const kept: Part[] = [];
    for (const [place, part] of parts.entries()) {
      if (!needed.has(place) && !isShown(part)) continue;
      const chunk = part.discreet === undefined ? this.bytes.subarray(...part.range) : Buffer.from(part.discreet);
      const start = kept.at(-1)?.range[1] ?? chunks[0]?.length ?? 0;
      const words = "wordsStart" in part ? { wordsStart: part.wordsStart - part.range[0] + start } : {};
      const under = part.under.flatMap((heading) => places.get(heading) ?? []);
      places.set(place, kept.length);
      kept.push({ ...part, ...words, under, range: [start, start + chunk.length] });
      chunks.push(chunk);
    }
    return new Published(Buffer.concat([...chunks, Buffer.from(ending)]), { ...this.manifest, parts: kept });
  }

  get text(): string {
    return this.bytes.toString();
  }
}
