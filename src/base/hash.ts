import { hash } from "node:crypto";

export const sha256 = (data: string | Buffer): string => hash("sha256", data);

/** A short digest for cache keys and file names. */
export const digest = (data: string | Buffer): string => hash("sha1", data).slice(0, 20);
