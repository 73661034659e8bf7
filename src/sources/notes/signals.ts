/** Gathers what ranks each note of a root. */

import { quickHash } from "../../base/hash.ts";
import type { NoteEdit, Signals } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { parseTime } from "../../base/time/parse.ts";
import { DAY, HOUR } from "../../base/time/zone.ts";
import { isByHand } from "../../payload/rank.ts";
import { dateInPath } from "./dated.ts";
import type { Commits } from "./git.ts";
import type { CachedNote } from "./note-cache.ts";

/** Files that were written this soon after one another were written by one clone, sync or script. */
const SAME_WRITE_MS = 10_000;

/** For each note, how many were written with it. Where most were, their time says nothing and they get none. */
function writtenTogether(notes: CachedNote[]): Map<CachedNote, number> {
  const sizes = new Map<CachedNote, number>();
  const byTime = notes.toSorted((a, b) => a.modified - b.modified);
  for (let start = 0, end = 1; start < byTime.length; start = end++) {
    while ((byTime[end]?.modified ?? Number.POSITIVE_INFINITY) - (byTime[end - 1]?.modified ?? 0) < SAME_WRITE_MS)
      end++;
    const size = end - start;
    if (size > 1 && size > notes.length / 2) continue;
    // To a power of two, so that one more file in the batch seldom changes a rank.
    for (const note of byTime.slice(start, end)) sizes.set(note, 2 ** Math.floor(Math.log2(size)));
  }
  return sizes;
}

/** Gives the signals of one of `notes`. `day` is its date, when it is a daily note. */
export function signalReader(notes: CachedNote[], commits: Commits): (note: CachedNote, day?: string) => Signals {
  const batches = writtenTogether(notes);
  const times = new Map<string, number | null>();
  const timeOf = (date = ""): number | null => remember(times, date, () => parseTime(date, "UTC") ?? null);

  return (entry, day) => {
    const { path, note, modified } = entry;
    const edits: NoteEdit[] = [...((commits.size > 0 && commits.get(quickHash(path))) || [])];
    const isNewer = (time: number): boolean => edits.every(([known]) => time > known + HOUR);
    // A date after the file was written is that of something planned, and not of an edit.
    const dated = edits.some(isByHand) ? null : timeOf(day ?? note.date);
    const batch = batches.get(entry);
    if (batch !== undefined && isNewer(modified)) edits.push([modified, batch]);
    const isKnown = (time: number): boolean => edits.some((edit) => isByHand(edit) && Math.abs(edit[0] - time) < DAY);
    if (dated !== null && dated < modified + DAY && !isKnown(dated)) edits.push([dated, 1]);
    const kind = note.template ? "template" : day || dateInPath(path) ? "dated" : undefined;
    return { edits, kind, links: note.links, lineKeys: note.lineKeys };
  };
}
