import type { Cache } from "../../base/files/cache.ts";
import type { PackedText } from "../../base/text/packed.ts";
import type { TermCounts } from "../../base/text/term-counts.ts";

interface Stored {
  stamp: string;
  /** Each text's digest, and the size of its counts in the body. */
  rows: [digest: string, size: number][];
}

/**
 * The search index of one shard of the note cache, by the digest of each text. It holds these texts and no others,
 * so a note that is deleted or private leaves both at once. Only what the stored one lacks is counted.
 */
export function indexOfShard(
  name: string,
  texts: PackedText[],
  cache: Cache,
  termsOf: (text: PackedText) => TermCounts,
): { index: Map<string, TermCounts>; changed: boolean } {
  const { data, body = Buffer.of() } = cache.read<Stored>(name) ?? {};
  const stored = new Map<string, TermCounts>();
  let offset = 0;
  for (const row of data?.stamp === cache.stamp ? data.rows : []) {
    stored.set(row[0], body.subarray(offset, offset + row[1]));
    offset += row[1];
  }
  const index = new Map<string, TermCounts>();
  for (const text of texts) index.set(text.digest, stored.get(text.digest) ?? termsOf(text));
  const changed =
    data?.stamp !== cache.stamp || index.size !== stored.size || texts.some(({ digest }) => !stored.has(digest));
  return { index, changed };
}

export function toStored(index: Map<string, TermCounts>, stamp: string): { data: Stored; body: Buffer[] } {
  return {
    data: { stamp, rows: [...index].map(([digest, { length }]) => [digest, length]) },
    body: [...index.values()],
  };
}
