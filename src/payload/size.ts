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
  text: string;
  size: Size;
  /** For an item: the bytes before its own words. */
  lead?: number;
}

export const sizeOf = (blocks: Block[]): Size => blocks.reduce((sum, block) => plus(sum, block.size), NOTHING);
export const joined = (blocks: Block[]): Block => ({
  text: blocks.map(({ text }) => text).join(""),
  size: sizeOf(blocks),
});

/** The size that so many bytes of prose usually have. */
export const estimate = (bytes: number): Size => ({ tokens: bytes / 4, chars: bytes, bytes });

export const times = (size: Size, factor: number): Size => ({
  tokens: size.tokens * factor,
  chars: size.chars * factor,
  bytes: size.bytes * factor,
});

/** More than prose takes, so that a shortlist is seldom what ends a section; and what a line's date and author count for. */
export const CHARS_PER_TOKEN = 5;
export const LINE_CHARS = 30;
