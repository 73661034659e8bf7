import { digest } from "../base/hash.ts";
import { remember } from "../base/memo.ts";
import { toShared } from "../base/text/packed.ts";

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
  /** Blocks with the same key have the same text. */
  readonly key: string;
  readonly size: Size;
  utf8(): Buffer;
}

export const sizeOf = (blocks: Block[]): Size => blocks.reduce((sum, block) => plus(sum, block.size), NOTHING);

/** `known` has the bytes of some blocks by their keys, and those are not made again. */
export const bytesOf = (blocks: Block[], known?: Map<string, Buffer>): Buffer =>
  Buffer.concat(blocks.map((block) => known?.get(block.key) ?? block.utf8()));

export const joined = (blocks: Block[]): Block => ({
  key: digest(blocks.map(({ key }) => key).join()),
  size: sizeOf(blocks),
  utf8: () => bytesOf(blocks),
});

/** Sizes by content key. Text whose size is known is cleaned only if it is shown, and is not counted again. */
export interface SizeCache {
  get(key: string): Size | undefined;
  set(key: string, size: Size): unknown;
}

export interface Measure {
  sizes: SizeCache;
  /** Starts to count tokens, and gives a way to ask for the count. */
  countLater: (utf8: Buffer) => () => number;
}

/** Its size is worked out when it is first read, so that the tokens of many new blocks can be counted side by side. */
class LazyBlock implements Block {
  readonly key: string;
  private readonly make: () => string;
  private measured: Size | (() => Size);
  // Kept as UTF-8, which costs the garbage collector nothing.
  private bytes: Buffer | undefined;

  constructor({ sizes, countLater }: Measure, key: string, make: () => string, made?: string) {
    this.key = key;
    this.make = make;
    const known = sizes.get(key);
    if (known) {
      this.measured = known;
      return;
    }
    const text = made ?? make();
    this.bytes = toShared(text);
    const [tokens, chars, bytes] = [countLater(this.bytes), text.length, this.bytes.length];
    this.measured = () => remember(sizes, key, () => ({ tokens: tokens(), chars, bytes }));
  }

  get size(): Size {
    if (typeof this.measured === "function") this.measured = this.measured();
    return this.measured;
  }

  utf8(): Buffer {
    this.bytes ??= Buffer.from(this.make());
    return this.bytes;
  }
}

/** A block whose text is made only when it is needed. `key` must change whenever that text would. `made` is that text, if it is at hand. */
export const lazyBlock = (measure: Measure, key: string, make: () => string, made?: string): Block =>
  new LazyBlock(measure, key, make, made);

export const textBlock = (measure: Measure, text: string): Block => lazyBlock(measure, digest(text), () => text);

/** The size that so many bytes of prose usually have. */
export const estimate = (bytes: number): Size => ({ tokens: bytes / 4, chars: bytes, bytes });

export const times = (size: Size, factor: number): Size => ({
  tokens: size.tokens * factor,
  chars: size.chars * factor,
  bytes: size.bytes * factor,
});
