/** The order and the wording of an answer. */

import { type Item, isLine, type LineItem, parentOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { shorten } from "../../base/text/strings.ts";
import { localStamp } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import { markSuperseded } from "../../payload/corrections/marks.ts";
import { EXTERNAL, isExternal, withQuotationsLabelled } from "../../payload/external.ts";
import { handleOf } from "./documents.ts";
import type { Entry } from "./entries.ts";

const CONTEXT_BEFORE_LEAD = 2;
const EARLIER = "(Further up:)";
const NEWER = "Newer:";
const OLDER = "Older, and possibly outdated by the above:";

export interface Shown {
  entry: Entry;
  source: string;
  heading: string;
  text: string;
}

/** Says that this is not the whole message, and how to get that. */
function partLabel({ item, part, headings }: Entry, clean: Clean, isExcerpt: boolean): string {
  if (!part && !isExcerpt) return "";
  const which = part && !isExcerpt ? `Part ${part.number} of ${part.of}` : "Excerpt";
  const under = headings.length > 0 ? `, under "${clean.author(headings.at(-1) ?? "")}"` : "";
  return `[${which}${under}. Whole: read ${handleOf(item)}] `;
}

const markerOf = (item: Item) => (text: string) => withQuotationsLabelled(markSuperseded(text, item.marks), item);

/** A passage from the middle of the owner's message may lie inside a quotation. */
function externalLabel(item: Item, passage: string): string {
  const mayBeOthers = item.trust === "external" && !item.text.startsWith(passage);
  return isExternal(item) || mayBeOthers ? ` ${EXTERNAL}` : "";
}

/** A message, or a `passage` of it after a `label` that says so. */
export function presentMessage(
  item: LineItem,
  clean: Clean,
  zone: string,
  passage = item.text,
  label = "",
): Pick<Shown, "source" | "text"> {
  const when = item.time === undefined ? "•" : localStamp(item.time, zone);
  const lead = item.kind === "event" ? item.slot.when : `${when} ${clean.author(item.author ?? "")}:`;
  const words = clean.message(passage, item.trust, markerOf(item));
  const place =
    item.group && (item.section === "Earlier" || item.group.startsWith(item.section))
      ? item.group
      : [item.section, item.group].filter(Boolean).join(" ");
  return {
    source: clean.label(place) + externalLabel(item, passage),
    text: `${parentOf(item) ? "↳ " : ""}${lead} ${label}${words}`,
  };
}

/** An `excerpt` stands in for a message's passage. */
export function present(entry: Entry, clean: Clean, zone: string, excerpt?: string): Shown {
  const { item, text } = entry;
  if (isLine(item)) {
    const label = partLabel(entry, clean, excerpt !== undefined);
    return { entry, heading: "", ...presentMessage(item, clean, zone, excerpt ?? text, label) };
  }
  return {
    entry,
    heading: shorten(clean.label(entry.headings.at(-1) ?? ""), 80),
    source:
      clean.label(item.title) + externalLabel(item, text) + (item.flagged ? ` [${clean.label(item.flagged)}]` : ""),
    text: clean.document(text, item.trust, markerOf(item)),
  };
}

/** A message right after another of its day needs only its time. */
export function textAfter(previous: Entry | undefined, { entry, text }: Shown): string {
  const follows = previous !== undefined && previous === entry.siblings[entry.position - 1];
  return follows && isLine(entry.item) && previous.day() === entry.day()
    ? text.replace(/^(↳ )?\d{4}-\d\d-\d\d /, "$1")
    : text;
}

/** The line that a list in a note hangs from, such as "Never do any of the following:". */
export function leadInOf({ siblings, position, item }: Entry): Entry | undefined {
  const before = siblings[position - 1];
  return !isLine(item) && before?.text.endsWith(":") ? before : undefined;
}

/** Passages that touch stay together, in their own order. `lead` has none before it, but for its lead-in or a reply's nearest context. */
function inRuns(entries: Entry[], lead: Entry | undefined): Entry[] {
  const waiting = new Set(entries);
  const ordered: Entry[] = [];
  for (const entry of entries) {
    const { siblings, position } = entry;
    const earliest =
      entry !== lead ? 0 : position - (entry.parent ? CONTEXT_BEFORE_LEAD : Number(leadInOf(entry) !== undefined));
    let at = position;
    while (waiting.has(entry) && at > earliest && waiting.has(siblings[at - 1] as Entry)) at--;
    for (; waiting.delete(siblings[at] as Entry); at++) ordered.push(siblings[at] as Entry);
  }
  return ordered;
}

/**
 * `chosen` is best first, and so is the result, but with each source's passages together and each reply below its parent.
 * An update comes before what it updates.
 */
export function arrange(chosen: Shown[], updates: Map<Entry, Entry[]>): Shown[] {
  const byEntry = new Map(chosen.map((shown) => [shown.entry, shown]));
  const ordered = new Set<Entry>();
  const threads = [...groupBy(chosen, ({ source }) => source).values()].flatMap((group) => [
    ...groupBy(
      inRuns(
        group.map(({ entry }) => entry),
        chosen[0]?.entry,
      ),
      (entry) => entry.parent ?? entry,
    ),
  ]);
  for (const [root, members] of threads) {
    const thread = [root, ...members].filter((entry) => byEntry.has(entry));
    const found = new Set(thread.flatMap((entry) => updates.get(entry) ?? []));
    for (const entry of found) for (const later of updates.get(entry) ?? []) found.add(later);
    const newer = [...found].filter((entry) => byEntry.has(entry));
    for (const entry of [...newer.sort((a, b) => (b.item.time ?? 0) - (a.item.time ?? 0)), ...thread])
      ordered.add(entry);
  }
  return [...ordered].flatMap((entry) => byEntry.get(entry) ?? []);
}

/** The passages under their citations. */
export function write(arranged: Shown[], updates: Map<Entry, Entry[]>): string[] {
  const places = new Map(arranged.map(({ entry }, place) => [entry, place]));
  const above = (entry: Entry, place: number): Entry[] =>
    updates.get(entry)?.filter((newer) => (places.get(newer) ?? place) < place) ?? [];
  const newer = new Set(arranged.flatMap(({ entry }, place) => above(entry, place)));
  return arranged.map((shown, place) => {
    const { entry, source, heading } = shown;
    const previous = arranged[place - 1];
    const isNewSource = previous?.source !== source;
    const label = above(entry, place).length > 0 ? OLDER : newer.has(entry) && NEWER;
    const text = label || isNewSource ? shown.text : textAfter(previous?.entry, shown);
    const lines = [
      isNewSource && `### ${source}`,
      heading && (isNewSource || previous?.heading !== heading) && `#### ${heading}`,
      !isLine(entry.item) && previous?.entry.item === entry.item && previous.entry.position > entry.position && EARLIER,
      label,
      text,
    ];
    return lines.filter(Boolean).join("\n");
  });
}
