/** Text that is still UTF-8. Decoding all of a large vault takes longer than the rest of a quiet run, and few notes are shown. */
export interface PackedText {
  bytes: Buffer;
  /** Of the text, in UTF-16 units. */
  length: number;
  digest: string;
}

const PACKED = Symbol("packed text");

export const packedTextOf = (holder: object): PackedText | undefined => (holder as { [PACKED]?: PackedText })[PACKED];

const TEXT: PropertyDescriptor = {
  enumerable: true,
  get(this: object): string | undefined {
    return packedTextOf(this)?.bytes.toString("utf8");
  },
};

/** Gives `holder` a `text` that is decoded whenever it is read. A copy of the holder has plain text. */
export function withPackedText<Holder extends object>(holder: Holder, text: PackedText): Holder & { text: string } {
  Object.defineProperty(holder, PACKED, { value: text });
  return Object.defineProperty(holder, "text", TEXT) as Holder & { text: string };
}
