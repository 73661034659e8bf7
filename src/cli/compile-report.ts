/** What `compile` and `init` print about a payload. */

import path from "node:path";
import { formatNumber, kilobytes, oneLine, percent, plural } from "../base/text/strings.ts";
import { visible } from "../clean/visible.ts";
import { type Compiled, expirySentences } from "../jobs/compile/compile.ts";
import type { Log } from "../jobs/schedule/log.ts";
import { earlierSentence, leftOutSentences } from "../jobs/status/left-out.ts";
import { foldersIn, type Stats } from "../payload/stats.ts";
import { paint } from "./log.ts";
import { table } from "./table.ts";

const BAR_WIDTH = 24;
const MOST_WARNINGS_LOGGED = 20;
const LONGEST_NAME = 70;
/** A smaller section is not worth dividing into its folders. */
const DIVIDED_SHARE = 0.05;

/** From the current folder, when it lies in there. */
export function nearPath(file: string): string {
  const near = path.relative(".", file);
  return near.startsWith("..") ? file : near || ".";
}

/** A long path keeps its end, which says the most. */
function nameOf(text: string): string {
  const chars = [...oneLine(visible(text))];
  return chars.length > LONGEST_NAME ? `…${chars.slice(-LONGEST_NAME).join("")}` : chars.join("");
}

function bars(stats: Stats, byFolder: boolean): string[] {
  const { sections, tokens: total } = stats;
  const row = (name: string, tokens: number, mark: string): string[] => [
    name,
    formatNumber(tokens),
    mark.repeat(Math.max(1, Math.round((BAR_WIDTH * tokens) / total))),
  ];
  const rows = sections.flatMap(({ title, tokens }) => {
    const own = byFolder && tokens >= DIVIDED_SHARE * total ? foldersIn(title, stats) : [];
    return [row(title, tokens, "█"), ...own.map((part) => row(`  ${nameOf(part.name)}`, part.tokens, "░"))];
  });
  return table(rows, "  ");
}

const largestLines = ({ largest = [] }: Stats): string[] =>
  largest.length === 0
    ? []
    : [
        "",
        "  The largest items, in tokens:",
        ...table(
          largest.map(({ id, tokens }) => [formatNumber(tokens), nameOf(id)]),
          "    ",
        ),
        "",
      ];

/** `detailed` adds the folders and the largest items. */
export function statsLines(stats: Stats, { dryRun = false, detailed = false } = {}): string[] {
  const figures = [
    kilobytes(stats.bytes),
    `${formatNumber(stats.tokens)} tokens`,
    `${percent(stats.tokens / stats.budgetTokens)} of the budget`,
    `${stats.durationMs} ms`,
  ];
  const { stale, warnings } = stats;
  const earlier = earlierSentence(stats);
  const verb = !stats.changed ? "unchanged:" : dryRun ? "would write" : "wrote";
  const sentences = [
    ...leftOutSentences(stats),
    ...(earlier ? [earlier] : []),
    ...(stale.length > 0 ? [`${plural(stale.length, "source")} could not be read, and the payload says so.`] : []),
    ...(warnings.length > 0
      ? [`There ${warnings.length === 1 ? "is" : "are"} ${plural(warnings.length, "warning")}.`]
      : []),
  ];
  return [
    `${paint("bold", stats.agent)}  ${figures.join("  ")}`,
    ...bars(stats, detailed),
    ...(detailed ? largestLines(stats) : []),
    ...sentences.map((sentence) => `  ${sentence}`),
    paint("dim", `  ${verb} ${nearPath(stats.output)}`),
    "",
  ];
}

export function logTroubles(compiled: Compiled, log: Log): void {
  const { payloads, failures, faults } = compiled;
  for (const sentence of expirySentences(compiled)) log.info({ source: "archive" }, sentence);
  for (const { agent, stale, warnings } of payloads.map(({ stats }) => stats)) {
    for (const { source, message } of stale) log.error({ agent, source }, `${source}: ${message}`);
    const own = warnings.filter(({ source }) => source !== "state");
    for (const { source, path: file, message } of own.slice(0, MOST_WARNINGS_LOGGED))
      log.warn({ agent, source }, `${file ?? source}: ${message}`);
  }
  for (const { agent, message } of failures) log.error({ agent }, message);
  for (const message of faults) log.warn({ source: "state" }, message);
}
