import { digest } from "../base/hash.ts";
import { remember } from "../base/memo.ts";

/** `tokens` is the plain o200k count, before any `tokenScale`. */
export interface Size {
  tokens: number;
  chars: number;
  bytes: number;
}

export const NOTHING: Size = { tokens: 0, chars: 0, bytes: 0 };

export const plus = (a: Size, b: Size, factor = 1): Size => ({
  tokens: a.tokens + b.tokens * factor,
  chars: a.chars + b.chars * factor,
  bytes: a.bytes + b.bytes * factor,
});

/** How much of the budget a size takes, by whichever limit it comes closest to. */
export const shareOf = (size: Size, budget: Size): number =>
  Math.max(size.tokens / budget.tokens, size.chars / budget.chars, size.bytes / budget.bytes);

/**
 * Whole lines of a payload. No o200k token spans the end of a line and the start of a block,
 * so the sizes of blocks add up to exactly the size of the file.
 */
export interface Block {
  readonly size: Size;
  utf8(): Buffer;
}

export const sizeOf = (blocks: Block[]): Size => blocks.reduce((sum, block) => plus(sum, block.size), NOTHING);

export const bytesOf = (blocks: Block[]): Buffer => Buffer.concat(blocks.map((block) => block.utf8()));

/** Sizes by content key. Text whose size is known is cleaned only if it is shown, and is not counted again. */
export interface SizeCache {
  get(key: string): Size | undefined;
  set(key: string, size: Size): unknown;
}

export interface Measure {
  sizes: SizeCache;
  countTokens: (utf8: Buffer) => number;
}

/** A block whose text is made only when it is needed. `key` must change whenever that text would. */
export function lazyBlock({ sizes, countTokens }: Measure, key: string, make: () => string): Block {
  // Kept as UTF-8, which costs the garbage collector nothing.
  let bytes: Buffer | undefined;
  const size = remember(sizes, key, () => {
    const text = make();
    bytes = Buffer.from(text);
    return { tokens: countTokens(bytes), chars: text.length, bytes: bytes.length };
  });
  return { size, utf8: () => (bytes ??= Buffer.from(make())) };
}

export const textBlock = (measure: Measure, text: string): Block => lazyBlock(measure, digest(text), () => text);

/** The size that so many bytes of prose usually have. */
export const estimate = (bytes: number): Size => ({ tokens: bytes / 4, chars: bytes, bytes });

export const times = (size: Size, factor: number): Size => ({
  tokens: size.tokens * factor,
  chars: size.chars * factor,
  bytes: size.bytes * factor,
});
