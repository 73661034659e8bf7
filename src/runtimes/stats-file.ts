import fs from "node:fs";
import { ifExists, readHead } from "../base/files/read.ts";
import { NewerFormat } from "../base/files/state.ts";
import { isRecord, parseJson } from "../base/text/json.ts";
import type { Stats } from "../payload/stats.ts";
import { statsFileOf } from "../payload/stats.ts";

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
