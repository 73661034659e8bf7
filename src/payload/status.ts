import { type Audience, OPEN } from "../base/audience.ts";
import type { Collected, Quiet, Stale, Warning } from "../base/collected.ts";
import { digest } from "../base/hash.ts";
import type { Note } from "../base/item.ts";
import { SECTIONS } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, formatNumber, plural, shorten } from "../base/text/strings.ts";
import { localDate, localStamp, withWeekday } from "../base/time/zone.ts";
import { hereDocument } from "./how-to-log.ts";
import type { Layout } from "./layout.ts";
import type { Range } from "./manifest.ts";
import type { Omission } from "./omissions.ts";
import type { Request } from "./request.ts";
import type { Block } from "./size.ts";
import { type Size, shareOf } from "./size.ts";

/** The most of the budget that stale sources and warnings may take, and the most lines. */
const TROUBLE_SHARE = 0.1;
const TROUBLE_LINES = 30;
const MOST_FILES_TO_MEND = 3;
const MOST_RETIRED = 3;

export const STATUS_HEADING = "## Status\n\n";

export const pinsWarning = (pins: Note[]): Warning => ({
  source: "budget",
  message: `PINNED NOTES DO NOT FIT: ${plural(pins.length, "pinned note")} cut or left out, among them ${pins[0]?.title}. Raise budget.tokens or pin less.`,
});

/** Their lines are marked already, so many files with replaced wording share one warning. The stats have one for each. */
function withFilesToMendJoined(warnings: Warning[]): Warning[] {
  const toMend = warnings.filter(({ source }) => source === "corrections");
  if (toMend.length <= MOST_FILES_TO_MEND) return warnings;
  const files = toMend.map(({ path }) => path).join(", ");
  const message = `${plural(toMend.length, "file")} still hold wording that feedback replaced. Update them: ${files}`;
  return [{ source: "corrections", message }, ...warnings.filter(({ source }) => source !== "corrections")];
}

/** A line that says something about the facts, as opposed to a count or a command. `name` is that of a stale source. */
export interface NewsLine {
  text: string;
  name?: string;
  /** Most can name a private source, and have none. */
  audience?: Audience;
}

export interface RenderedStatus {
  block: Block;
  /** With where each lies in the block. */
  news: { id: string; name?: string; audience?: Audience; range: Range }[];
}

/** Stale sources, then notices, then warnings, as far as there is room. */
export function troubleLines(
  trouble: { stale: Stale[]; notices: string[]; warnings: Warning[] },
  context: { zone: string; layout: Layout; budget: Size },
): NewsLine[] {
  const { zone, layout, budget } = context;
  const warnings = withFilesToMendJoined(trouble.warnings);
  const all = [
    ...trouble.stale.map(({ source, since, message }) => {
      return since
        ? `STALE: ${source}, as of ${localStamp(Date.parse(since), zone)}. ${message}`
        : `MISSING: ${source}. ${message}`;
    }),
    ...trouble.notices,
    ...warnings.map(({ source, path, message }) => `Warning (${source}): ${path ? `${path}: ` : ""}${message}`),
  ];
  const lines: NewsLine[] = [];
  let used = 0;
  for (const text of all.slice(0, TROUBLE_LINES)) {
    const line = shorten(layout.label(text), 400);
    used += shareOf(layout.text(line).size, budget);
    if (used > TROUBLE_SHARE) break;
    const source = trouble.stale[lines.length]?.source;
    lines.push({ text: line, name: source && layout.label(source) });
  }
  const stale = trouble.stale.slice(lines.length);
  if (stale.length > 0) {
    const names = shorten(layout.label(stale.map(({ source }) => source).join(", ")), 300);
    lines.push({ text: `STALE or MISSING: ${plural(stale.length, "source")} (${names}).` });
  }
  const unsaid = Math.min(
    trouble.notices.length + warnings.length,
    all.length - lines.length + Math.min(stale.length, 1),
  );
  if (unsaid > 0) lines.push({ text: `${plural(unsaid, "more warning")} in the stats file beside this one.` });
  return lines;
}

const KEPT = { brief: "shortened", line: "named in the map", none: "left out" } as const;

function omissionLines(omissions: Omission[], layout: Layout): string[] {
  // A payload of ours that lies in a vault is not counted, or a second compile would differ from the first.
  const bySection = groupBy(
    omissions.filter(({ reason }) => reason !== "payload" && reason !== "runtime"),
    ({ section }) => section,
  );
  return SECTIONS.flatMap((section) => {
    const inSection = bySection.get(section) ?? [];
    const kinds = [...groupBy(inSection, ({ reason }) => reason)].flatMap(([reason, own]) =>
      [...groupBy(own, ({ kept }) => kept)].map(([kept, same]) => [`${KEPT[kept]} (${reason})`, same] as const),
    );
    const counts = kinds
      .sort(([a], [b]) => compareText(a, b))
      .map(([kind, { length }]) => `${formatNumber(length)} ${kind}`);
    const groups = [...new Set(inSection.flatMap(({ group }) => group ?? []))].sort(compareText);
    const where = groups.length > 0 ? `, in ${shorten(layout.label(groups.join(", ")), 120)}` : "";
    return counts.length > 0 ? [`${section}: ${counts.join(", ")}${where}.`] : [];
  });
}

/** A reader takes a channel to be whole from its first message on, unless it is told otherwise. */
function thinnedLines(omissions: Omission[], zone: string, layout: Layout): string[] {
  const thinned = groupBy(
    omissions.filter(({ thinnedAt }) => thinnedAt !== undefined),
    ({ group = "" }) => group,
  );
  const newestOf = (own: Omission[]): number => own.reduce((last, { thinnedAt = 0 }) => Math.max(last, thinnedAt), 0);
  const list = [...thinned]
    .map(([group, own]) => `${group} up to ${localStamp(newestOf(own), zone)}`)
    .sort(compareText)
    .join(", ");
  return list ? [`Thinned to what seems most worth keeping: ${shorten(layout.label(list), 400)}.`] : [];
}

function quietLines(quiet: Quiet[], zone: string, layout: Layout): string[] {
  const list = quiet.map(({ name, newest }) => `${name} (newest: ${localDate(newest, zone)})`).join(", ");
  return list ? [`Nothing recent in ${shorten(layout.label(list), 600)}.`] : [];
}

export interface StatusInput extends Pick<Request, "flags" | "from" | "allowed"> {
  /** Whether Possibly outdated asks the agent to log. */
  hasSuggestions: boolean;
  now: number;
  zone: string;
  trouble: NewsLine[];
  omissions: Omission[];
  /** The files that the runtime gives the agent by itself. */
  injected: string[];
  quiet: Quiet[];
  retired: Required<Collected>["retired"];
  layout: Layout;
}

function retiredLines({ retired, layout }: StatusInput): (NewsLine | string)[] {
  const lines = retired
    .slice(0, MOST_RETIRED)
    .map(({ title, why }) => ({ text: shorten(layout.label(`Left out: ${title}. ${why}`), 400) }));
  const more = retired.length > MOST_RETIRED ? `${plural(retired.length - MOST_RETIRED, "more note")} retired. ` : "";
  return lines.length > 0
    ? [...lines, `${more}To bring a retired note back, edit it, or log an \`unflag\` with its path as \`note\`.`]
    : [];
}

/** How to reach what is not in the payload. */
function readingLines({ flags, from, allowed, layout }: StatusInput, leavesOut: boolean): string[] {
  if (from) {
    const once =
      "This was compiled once, and is not kept up to date. `recall` cannot search it: what is not here is in the files.";
    return [once, ...from.map((sentence) => layout.label(sentence))];
  }
  if (allowed) {
    return [
      `To search all that you may see, here or not: the \`recall\` tool, or \`${allowed.recall} "some words"\`.`,
      "With `read` and a path in place of `recall` you get one note whole, with `ls` a folder's contents, and with `explain` the reason why something is out.",
    ];
  }
  const command = (name: string, argument: string): string =>
    `\`boot-payload ${name} ${layout.label(flags)} "${argument}"\``;
  return [
    `To search all that you may see, here or not: ${command("recall", "some words")}.`,
    `To get one note whole: ${command("read", "path")}. To list a folder: ${command("ls", "folder")}.`,
    ...(leavesOut ? [`To learn why something is out: ${command("explain", "path or phrase")}.`] : []),
  ];
}

const loggingLine = (command: string | undefined): string =>
  `To log feedback: the \`log_feedback\` tool or, without it:\n\n\`\`\`sh\n${hereDocument(command)}\n\`\`\``;

export function status(input: StatusInput): RenderedStatus {
  const { allowed, hasSuggestions, now, zone, trouble, omissions, injected, quiet, layout } = input;
  const omitted = omissionLines(omissions, layout);
  const lines: (NewsLine | string)[] = [
    { text: `Today is ${withWeekday(localDate(now, zone))}. Times are in ${zone}.`, audience: OPEN },
    ...trouble,
    ...quietLines(quiet, zone, layout),
    ...omitted,
    ...thinnedLines(omissions, zone, layout),
    ...retiredLines(input),
    ...(injected.length > 0
      ? [`Not repeated here, as your runtime gives it to you: ${shorten(layout.label(injected.join(", ")), 300)}.`]
      : []),
    ...readingLines(input, omitted.length > 0),
    ...(allowed || hasSuggestions ? [loggingLine(allowed?.log)] : []),
  ];
  const news: RenderedStatus["news"] = [];
  let text = STATUS_HEADING;
  for (const line of lines) {
    const start = Buffer.byteLength(text);
    text += `- ${typeof line === "string" ? line : line.text}\n`;
    if (typeof line !== "string")
      news.push({
        id: `status:${line.name ?? digest(line.text)}`,
        name: line.name,
        audience: line.audience,
        range: [start, Buffer.byteLength(text)],
      });
  }
  return { block: layout.text(text), news };
}
