import { hash } from "node:crypto";

export const sha256 = (data: string | Buffer): string => hash("sha256", data);

/** A short digest for cache keys and file names. */
export const digest = (data: string | Buffer): string => hash("sha1", data).slice(0, 20);

/** A quick 30-bit hash, for where a rare collision does no harm. */
export function quickHash(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 2;
}
