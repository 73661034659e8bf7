import type { Scaffolded } from "../base/files/scaffold.ts";
import { loadPackage } from "../base/load-package.ts";
import { lazy } from "../base/memo.ts";
import { formatNumber, kilobytes, oneLine, percent, plural, shorten } from "../base/text/strings.ts";
import { formatAge, localStamp } from "../base/time/zone.ts";
import { visible } from "../clean/visible.ts";
import type { ListedSuggestion } from "../jobs/compile/suggestions.ts";
import type { Status } from "../jobs/status/status.ts";
import { runsInWords, scheduleAdvice } from "../jobs/status/words.ts";
import type { InboxItem } from "../sources/inbox/read.ts";
import { paint } from "./log.ts";

/** In a terminal's columns. The package takes a while to load, and most cells are ASCII. */
const widthOf = (cell = ""): number =>
  /^[ -~]*$/.test(cell) ? cell.length : loadPackage<typeof import("string-width")>("string-width").default(cell);

/** Lines with their columns aligned; a column of figures to the right. */
export function table(rows: string[][], indent = ""): string[] {
  const columns = (rows[0] ?? []).map((_, column) => ({
    width: lazy(() => rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0)),
    isFigure: rows.every((row) => /^[\d,]+$/.test(row[column] ?? "")),
  }));
  function pad(cell: string, place: number): string {
    const column = columns[place];
    if (!column || (place === columns.length - 1 && !column.isFigure)) return cell;
    const spaces = " ".repeat(column.width() - widthOf(cell));
    return column.isFigure ? spaces + cell : cell + spaces;
  }
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

const MOST_SUGGESTIONS = 15;
const MOST_WARNINGS = 5;

export const DECIDE = "Decide with `boot-payload review --accept ID`, `--apply ID` or `--reject ID`.";

export const suggestionLines = (
  { id, path, sentence, quote, from, at, summary }: ListedSuggestion,
  zone: string,
): string[] => [
  `${id}  ${path}: "${sentence}"`,
  `${from}, ${localStamp(Date.parse(at), zone)}: "${quote}"`,
  ...(summary === quote ? [] : [`To accept it would log: ${summary}`]),
];

export function statusLines(all: Status, zone: string): string[] {
  const { agents, jobs, scheduled } = all;
  const stamp = (time: string | null): string => (time ? localStamp(Date.parse(time), zone) : "never");
  const sound = scheduled ? paint("green", "ok") : paint("yellow", "fresh");
  const verdict = (ok: boolean): string => (ok ? sound : paint("red", "FAILING"));
  const runs = (times: { lastRun: string | null; nextRun: string }): string => runsInWords(times, all, zone);
  const agentLines = agents.flatMap((status) => {
    const { agent, ok, faults, ageSeconds, bytes, tokens, budgetShare, stale, warnings, found } = status;
    const size = `${kilobytes(bytes ?? 0)}  ${formatNumber(tokens ?? 0)} tokens  ${percent(budgetShare ?? 0)} of the budget`;
    const details = [
      runs(status),
      ...faults,
      ...stale.map(({ source, since, message }) => `stale: ${source}, last read ${stamp(since)}. ${message}`),
      ...warnings.slice(0, MOST_WARNINGS).map(({ source, path, message }) => `warning: ${path ?? source}: ${message}`),
      ...(warnings.length > MOST_WARNINGS
        ? [`${plural(warnings.length - MOST_WARNINGS, "more warning")}; --json has them`]
        : []),
      ...found
        .slice(0, MOST_SUGGESTIONS)
        .flatMap((one) =>
          suggestionLines(one, zone).map((line, index) => `${index === 0 ? "possibly outdated: " : "  "}${line}`),
        ),
      ...(found.length > MOST_SUGGESTIONS
        ? [`${found.length - MOST_SUGGESTIONS} more may be outdated; --json has them`]
        : []),
      ...(found.length > 0 ? [DECIDE] : []),
    ];
    return [
      `${paint("bold", agent)}  ${verdict(ok)}${ageSeconds === null ? "" : `  ${formatAge(ageSeconds * 1000)} old  ${size}`}`,
      ...details.map((line) => `  ${line}`),
    ];
  });
  return [
    ...agentLines,
    ...jobs.flatMap((job) => [
      [job.job, (!job.ok || scheduled) && verdict(job.ok), runs(job)].filter(Boolean).join("  "),
      ...[...job.faults, ...job.notes].map((text) => text.replace(/^/gm, "  ")),
    ]),
    ...[scheduleAdvice(all) ?? []].flat(),
  ];
}

export const inboxLines = (items: InboxItem[], zone: string): string[] =>
  table(
    items.map(({ id, ts, channel, from, subject, text, status }) => {
      const gist = `${status === "done" ? "(done) " : ""}${from}: ${subject ? `${subject}: ` : ""}${text}`;
      return [id, ts ? localStamp(Date.parse(ts), zone) : "", channel, shorten(gist, 100)].map((cell) =>
        oneLine(visible(cell)),
      );
    }),
  );

export const scaffoldLines = ({ created, kept }: Scaffolded): string[] => [
  ...created.map((file) => `created ${file}`),
  ...kept.map((file) => `kept    ${file}`),
];
