import fs from "node:fs";
import type { Stale, Warning } from "../item.ts";
import { ifExists, readHead } from "../store/files.ts";
import { NewerFormat } from "../store/state.ts";
import { isRecord, parseJson } from "../text/json.ts";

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
  /** The agent's own latest corrections, newest first. */
  corrections: string[];
}

export const statsFileOf = (output: string): string => `${output.replace(/\.md$/i, "")}.stats.json`;

/** The stats beside a payload, or undefined when they are missing or damaged. */
export function readStats(output: string): Stats | undefined {
  const file = statsFileOf(output);
  const stats = parseJson(ifExists(() => fs.readFileSync(file, "utf8")) ?? "");
  if (!isRecord(stats)) return undefined;
  if (typeof stats.version === "number" && stats.version > 1) throw new NewerFormat(file, stats.version);
  const lists = [stats.sections, stats.omitted, stats.warnings, stats.stale, stats.corrections];
  return typeof stats.sha256 === "string" && lists.every(Array.isArray) ? (stats as unknown as Stats) : undefined;
}

/** Throws when a newer version wrote the stats. Ours start with their version, which spares reading them whole. */
export function refuseNewerStats(output: string): void {
  const head = ifExists(() => readHead(statsFileOf(output), 20));
  if (head && !head.toString().startsWith('{"version":1,')) readStats(output);
}
