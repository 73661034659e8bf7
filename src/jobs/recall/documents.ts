/** What a search chooses among before it reads any text: notes, stretches of a day's messages, and single messages. */

import { type Item, isMessage } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { unpack, utf8Of } from "../../base/text/packed.ts";
import type { CountTerms, TermCounts } from "../../base/text/term-counts.ts";
import { localDate } from "../../base/time/zone.ts";
import { readIndex } from "../../sources/archive/archive-index.ts";
import { itemsOfPosts, type Shelved } from "../../sources/archive/shelved.ts";
import { dateInPath } from "../../sources/notes/dated.ts";
import type { Run } from "../run.ts";

export interface Document {
  /** The terms of its text, and of its path, names, summary and further properties. */
  counts: TermCounts;
  placeCounts: TermCounts;
  chars: number;
  /** The first and the last local date of what it holds, if it has any. */
  days?: [first: string, last: string];
  isNote: boolean;
  /** In the order in which they are read. */
  items(): Item[];
}

export const placeOf = (item: Item): string =>
  isMessage(item)
    ? (item.group ?? "")
    : [item.title?.replace(/\.md$/i, ""), ...(item.names?.slice(1) ?? []), item.brief].join(" ");

/** A note as `read` and `recall` give it. */
export const withAllProperties = (item: Item): Item =>
  item.moreProperties ? { ...item, text: `${item.moreProperties}\n\n${unpack(item.text)}`.trimEnd() } : item;

/** A message's date, or that of a note which has one for its name. */
export const dayOf = (item: Item, zone: string): string | undefined =>
  item.time !== undefined
    ? localDate(item.time, zone)
    : item.signals?.kind === "dated"
      ? dateInPath(item.title ?? "")
      : undefined;

/** `counts` are those of its text, where an index has them. */
export function noteDocument(
  note: Item,
  countTerms: CountTerms,
  zone: string,
  counts = countTerms(utf8Of(note.text)),
): Document {
  const day = dayOf(note, zone);
  return {
    counts,
    placeCounts: countTerms(Buffer.from(`${placeOf(note)} ${note.moreProperties ?? ""}`)),
    chars: note.text.length,
    days: day === undefined ? undefined : [day, day],
    isNote: true,
    items: () => [note],
  };
}

function noteDocuments(notes: Item[], { sources, countTerms, clock }: Run): Document[] {
  const index = sources.folders.index();
  const countsOf = ({ text }: Item): TermCounts | undefined =>
    typeof text === "string" ? undefined : index.get(text.digest);
  return notes.map((note) => noteDocument(note, countTerms, clock.zone, countsOf(note)));
}

/** Feedback, the inbox, and whatever else no archive has. They are read at every call anyway, and have no stored index. */
function messageDocuments(messages: Item[], { countTerms, clean, clock }: Run): Document[] {
  // Passages are cut before they are cleaned, so a secret must be gone by then. Notes and archives come redacted.
  const redacted = messages.map((item) => ({ ...item, text: clean.redact(unpack(item.text)) }));
  const together = groupBy(redacted, (item) =>
    item.section === "Slack"
      ? `${item.group} ${localDate(item.parent?.time ?? item.time ?? 0, clock.zone)}`
      : (item.parent?.id ?? item.id),
  );
  return [...together.values()].map((items) => {
    const text = items.map(({ title = "", text }) => `${title} ${text}`).join("\n");
    const days = items.flatMap((item) => dayOf(item, clock.zone) ?? []).sort();
    return {
      counts: countTerms(Buffer.from(text)),
      placeCounts: countTerms(Buffer.from(items[0]?.group ?? "")),
      chars: text.length,
      days: days[0] === undefined ? undefined : [days[0], days.at(-1) ?? days[0]],
      isNote: false,
      items: () => items,
    };
  });
}

function archiveDocuments(shelved: Shelved, run: Run): Document[] {
  const { until, zone } = run.clock;
  const placeCounts = run.countTerms(Buffer.from(placeOf(shelved.toItem({ ts: "0", author: "", text: "" }))));
  return readIndex(shelved, run)
    .filter(({ span, latest }) => span[0] <= until && latest >= shelved.since)
    .map(({ week, span, latest, chars, counts }) => ({
      counts,
      placeCounts,
      chars,
      days: [localDate(span[0], zone), localDate(latest, zone)],
      isNote: false,
      items: () => itemsOfPosts(shelved.archive.read(week, span), shelved, until),
    }));
}

/** Only what one agent collected becomes a document, so the index can lead it to nothing else. */
export function documentsOf(items: Item[], archives: Shelved[], run: Run): Document[] {
  const readable = items.filter(({ listedOnly }) => listedOnly !== "document");
  return [
    ...noteDocuments(
      readable.filter((item) => !isMessage(item)),
      run,
    ),
    ...messageDocuments(readable.filter(isMessage), run),
    ...archives.flatMap((shelved) => archiveDocuments(shelved, run)),
  ];
}
