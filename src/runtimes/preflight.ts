import { messageOf } from "../base/errors.ts";
import { readBytes } from "../base/files/read.ts";
import { sha256 } from "../base/hash.ts";
import { formatNumber, oneLine, shorten } from "../base/text/strings.ts";
import { formatAge } from "../base/time/zone.ts";
import type { Stats } from "../payload/stats.ts";
import { Published } from "./published.ts";
import { readStats } from "./stats-file.ts";

export interface Preflight {
  /** The payload, even one that has a fault. */
  text?: string;
  /** Its stats, when they are true of it. */
  stats?: Stats;
  /** The payload by its parts, when the stats are true of it and have a manifest. */
  published?: Published;
  fault?: { reason: string; fix: string };
  /** What to tell the agent or its user. */
  lines: string[];
}

const COMPILE = "Run `boot-payload compile`";

function readPair(payloadFile: string): { bytes?: Buffer; stats?: Stats; matches: boolean } {
  const [bytes, stats] = [readBytes(payloadFile), readStats(payloadFile)];
  return { bytes, stats, matches: bytes !== undefined && stats?.sha256 === sha256(bytes) };
}

/** Whether a payload is there, unaltered and fresh. It loads no config, as hooks run it on every prompt. */
export function preflight(
  payloadFile: string,
  now: number,
  overdueAt = (stats: Stats): number => Date.parse(stats.overdueAt),
): Preflight {
  const failed = (reason: string, fix: string): Preflight => ({
    fault: { reason, fix },
    lines: [`boot-payload: ${reason} ${fix}`],
  });
  try {
    // A compile may replace the two files between our two reads, so after a mismatch we read them again.
    const first = readPair(payloadFile);
    const { bytes, stats, matches } = first.matches ? first : readPair(payloadFile);
    const text = bytes?.toString("utf8");
    if (!bytes) return failed(`The payload ${payloadFile} is missing.`, `${COMPILE}.`);
    if (!stats || !matches) {
      return {
        text,
        ...failed(
          `The payload ${payloadFile} was altered after it was compiled.`,
          `${COMPILE}; edit its sources, not the payload.`,
        ),
      };
    }
    const published = stats.manifest && new Published(bytes, stats.manifest);
    const age = formatAge(now - Date.parse(stats.compiledAt));
    if (now > overdueAt(stats)) {
      return {
        text,
        stats,
        published,
        ...failed(
          `The payload of ${stats.agent} is ${age} old, over two of its intervals.`,
          `${COMPILE}, then \`boot-payload doctor\` to see why the schedule stopped.`,
        ),
      };
    }
    const stale = stats.stale.map(({ source, since }) => `${source} (${since ? `since ${since}` : "never read"})`);
    const lines = [
      `boot-payload: the payload of ${stats.agent} is ${age} old, ${formatNumber(stats.tokens)} tokens.`,
      stale.length > 0 ? `Stale: ${shorten(oneLine(stale.join(", ")), 1000)}.` : "Every source was read.",
      ...stats.corrections.map((correction) => `Latest ${correction}`),
    ];
    return { text, stats, published, lines };
  } catch (error) {
    return failed(`The payload cannot be read: ${messageOf(error)}`, `${COMPILE}.`);
  }
}
