import { digest } from "../store/files.ts";
import { countTokens } from "./tokens.ts";

/** `tokens` is the plain o200k count, before any `tokenScale`. */
export interface Size {
  tokens: number;
  chars: number;
  bytes: number;
}

export const NOTHING: Size = { tokens: 0, chars: 0, bytes: 0 };

export const plus = (a: Size, b: Size, times = 1): Size => ({
  tokens: a.tokens + b.tokens * times,
  chars: a.chars + b.chars * times,
  bytes: a.bytes + b.bytes * times,
});

/** How much of the budget a size takes, by whichever limit it comes closest to. */
export const shareOf = (size: Size, budget: Size): number =>
  Math.max(size.tokens / budget.tokens, size.chars / budget.chars, size.bytes / budget.bytes);

export const measure = (text: string): Size => ({
  tokens: countTokens(text),
  chars: text.length,
  bytes: Buffer.byteLength(text),
});

/**
 * Whole lines of a payload. No o200k token spans the end of a line and the start of a block,
 * so the sizes of blocks add up to exactly the size of the file.
 */
export interface Block {
  readonly size: Size;
  text(): string;
}

export const sizeOf = (blocks: Block[]): Size => blocks.reduce((sum, block) => plus(sum, block.size), NOTHING);

export function bytesOf(blocks: Block[]): Buffer {
  return Buffer.concat(blocks.map((block) => Buffer.from(block.text())));
}

/** Sizes by content key. With one at hand, text that stays out of the payload is never cleaned or counted. */
export interface Sizes {
  get(key: string): Size | undefined;
  set(key: string, size: Size): unknown;
}

/** A block whose text is made only when it is needed. `key` must change whenever that text would. */
export function lazyBlock(sizes: Sizes, key: string, make: () => string): Block {
  let text: string | undefined;
  let size = sizes.get(key);
  if (!size) {
    text = make();
    size = measure(text);
    sizes.set(key, size);
  }
  return {
    size,
    text() {
      text ??= make();
      return text;
    },
  };
}

export const textBlock = (sizes: Sizes, text: string): Block => lazyBlock(sizes, digest(text), () => text);
