import type { Stale, Warning } from "../base/collected.ts";
import type { Manifest } from "./manifest.ts";

export interface Stats {
  version: 1;
  agent: string;
  output: string;
  compiledAt: string;
  /** When the payload will be two of its intervals old. */
  overdueAt: string;
  changed: boolean;
  durationMs: number;
  bytes: number;
  chars: number;
  tokens: number;
  budgetTokens: number;
  contextShare: number;
  /** The payload's first `stableBytes` bytes are its stable tier. */
  stableBytes: number;
  sha256: string;
  redactions: number;
  sections: { title: string; tokens: number; bytes: number; items: number }[];
  omitted: { id: string; reason: string; kept: "brief" | "line" | "none" }[];
  warnings: Warning[];
  stale: Stale[];
  /** What Status says of sound sources. Earlier releases lack it. */
  notices?: string[];
  /** The agent's own latest corrections, newest first. */
  corrections: string[];
  /** The titles of the notes in Notes in play that are only there because there was room. Earlier releases lack it. */
  nextBest?: string[];
  /** Each section's tokens by folder or channel, largest first. Earlier releases lack this and the next two. */
  folders?: { section: string; name: string; tokens: number }[];
  largest?: { id: string; section: string; tokens: number }[];
  /** The lines of Tasks. */
  tasks?: string[];
  /** Earlier releases lack it. */
  manifest?: Manifest;
}

export const statsFileOf = (output: string): string => `${output.replace(/\.md$/i, "")}.stats.json`;

/** A section's folders or channels, for a picture. One with a single folder and its headings has nothing to divide. */
export function foldersIn(section: string, { folders = [] }: Stats): { name: string; tokens: number }[] {
  const own = folders.filter((part) => part.section === section);
  return own.length > 2 ? own : [];
}
