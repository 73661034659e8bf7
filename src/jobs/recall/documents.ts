/** What a search chooses among before it reads any text: notes, stretches of a day's messages, and single messages. */

import type { LineItem, Note } from "../../base/item.ts";
import { type Item, isLine, isMessage, isNote, threadOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { CountTerms, TermCounts } from "../../base/text/term-counts.ts";
import { localDate } from "../../base/time/zone.ts";
import { type AgentArchive, itemsOfPosts } from "../../sources/archive/agent-archive.ts";
import { dateInPath } from "../../sources/notes/dated.ts";
import type { Run } from "../run.ts";
import { stretchesOf } from "./archive-index.ts";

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
  isLine(item)
    ? (item.group ?? "")
    : [item.title.replace(/\.md$/i, ""), ...(item.names?.slice(1) ?? []), item.brief].join(" ");

/** A note as `read` and `recall` give it. */
export const withAllProperties = (item: Note): Note =>
  item.moreProperties ? { ...item, text: `${item.moreProperties}\n\n${item.text}`.trimEnd() } : item;

/** A message's date, or that of a note which has one for its name. */
export const dayOf = (item: Item, zone: string): string | undefined =>
  item.time !== undefined
    ? localDate(item.time, zone)
    : isNote(item) && item.signals?.kind === "dated"
      ? dateInPath(item.title)
      : undefined;

export function noteDocument(note: Note, countTerms: CountTerms, zone: string): Document {
  const day = dayOf(note, zone);
  return {
    counts: countTerms(note.text),
    placeCounts: countTerms(`${placeOf(note)} ${note.moreProperties ?? ""}`),
    chars: note.text.length,
    days: day === undefined ? undefined : [day, day],
    isNote: true,
    items: () => [note],
  };
}

/** Feedback, the inbox, and whatever else no archive has. They are read at every call anyway, and have no stored index. */
function messageDocuments(messages: LineItem[], { countTerms, clean, clock }: Run): Document[] {
  // Passages are cut before they are cleaned, so a secret must be gone by then. Notes and archives come redacted.
  const redacted = messages.map((item) => ({ ...item, text: clean.redact(item.text) }));
  const together = groupBy(redacted, (item) =>
    isMessage(item) && item.medium === "chat"
      ? `${item.group} ${localDate(item.parent?.time ?? item.time ?? 0, clock.zone)}`
      : threadOf(item),
  );
  return [...together.values()].map((items) => {
    const text = items.map(({ author = "", text }) => `${author} ${text}`).join("\n");
    const days = items.flatMap((item) => dayOf(item, clock.zone) ?? []).sort();
    return {
      counts: countTerms(text),
      placeCounts: countTerms(items[0]?.group ?? ""),
      chars: text.length,
      days: days[0] === undefined ? undefined : [days[0], days.at(-1) ?? days[0]],
      isNote: false,
      items: () => items,
    };
  });
}

function archiveDocuments(archived: AgentArchive, run: Run): Document[] {
  const { until, zone } = run.clock;
  const placeCounts = run.countTerms(placeOf(archived.toItem({ ts: "0", author: "", text: "" })));
  return stretchesOf(archived, run)
    .filter(({ span, latest }) => span[0] <= until && latest >= archived.since)
    .map(({ week, span, latest, chars, counts }) => ({
      counts,
      placeCounts,
      chars,
      days: [localDate(span[0], zone), localDate(latest, zone)],
      isNote: false,
      items: () => itemsOfPosts(archived.archive.read(week, span), archived, until),
    }));
}

/** Only what one agent collected becomes a document, so the index can lead it to nothing else. */
export function documentsOf(items: Item[], archives: AgentArchive[], run: Run): Document[] {
  const notes = items.filter(isNote).filter(({ listedOnly }) => listedOnly !== "document");
  return [
    ...notes.map((note) => noteDocument(note, run.countTerms, run.clock.zone)),
    ...messageDocuments(items.filter(isLine), run),
    ...archives.flatMap((archived) => archiveDocuments(archived, run)),
  ];
}
