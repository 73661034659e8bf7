import type { Stats } from "../payload/stats.ts";
import { formatNumber, plural } from "../text/strings.ts";
import { paint } from "./log.ts";

const BAR_WIDTH = 24;

export const kilobytes = (bytes: number): string => `${(bytes / 1024).toFixed(1)} KB`;

export const percent = (share: number): string => `${(share * 100).toFixed(share < 0.1 ? 1 : 0)}%`;

/** Lines with their columns aligned; a column of figures to the right. */
export function table(rows: string[][], indent = ""): string[] {
  const columns = (rows[0] ?? []).map((_, column) => ({
    width: Math.max(...rows.map((row) => row[column]?.length ?? 0)),
    isFigure: rows.every((row) => /^[\d,]+$/.test(row[column] ?? "")),
  }));
  const pad = (cell: string, column: number): string =>
    cell[columns[column]?.isFigure ? "padStart" : "padEnd"](columns[column]?.width ?? 0);
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

export function statsLines(stats: Stats, outcome: string): string[] {
  const figures = [
    kilobytes(stats.bytes),
    `${formatNumber(stats.tokens)} tokens`,
    `${percent(stats.contextShare)} of the window`,
    `${stats.durationMs} ms`,
  ];
  const bars = stats.sections.map(({ title, tokens }) => [
    title,
    formatNumber(tokens),
    "█".repeat(Math.max(1, Math.round((BAR_WIDTH * tokens) / stats.tokens))),
  ]);
  const troubles = [
    stats.omitted.length > 0 && `${formatNumber(stats.omitted.length)} not in whole`,
    stats.warnings.length > 0 && plural(stats.warnings.length, "warning"),
    stats.stale.length > 0 && plural(stats.stale.length, "stale source"),
  ].filter(Boolean);
  return [
    `${paint("bold", stats.agent)}  ${figures.join("  ")}`,
    ...table(bars, "  "),
    paint("dim", `  ${outcome}${troubles.length > 0 ? ` (${troubles.join(", ")})` : ""}`),
    "",
  ];
}
