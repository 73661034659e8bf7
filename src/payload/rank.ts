/** Ranks notes by how likely the next work is to need them. It knows no clock: age counts from the newest edit among them. */

import { quickHash } from "../base/hash.ts";
import type { Note, NoteEdit } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { compareText, folderPart } from "../base/text/strings.ts";
import { DAY } from "../base/time/zone.ts";
import type { FindLinked } from "./links.ts";

/** Tuned on the histories of public vaults and workspaces. docs/figures.md has the method. */
const TUNING = {
  /** An edit counts in full for the work at hand, and a little for the season's work. Each part halves in so many days. */
  shortHalfLife: 2,
  longHalfLife: 60,
  longWeight: 0.3,
  /** A change to more notes than this is a clean-up or a sync, and counts for less the larger it is. */
  mostNotesByHand: 15,
  /** Tools that commit every few minutes would otherwise outweigh all else. */
  mostEditsADay: 2,
  /** What a note with no edit and no link is worth. Higher favours small notes. */
  base: 0.05,
  linkWeight: 0.15,
  recentLinkWeight: 0.5,
  /** What the agent itself keeps asking for is better evidence than any guess. One use counts for little. */
  useWeight: 1.5,
  kinds: { dated: 0.5, template: 0.2 },
  /** Worth is divided by size to this power. At 1 only stubs would get in; at 0 a few long notes would fill the budget. */
  sizePower: 0.5,
  bytesPerToken: 4,
  /** Added to each size, as a stub says little however small it is. */
  stubTokens: 30,
  /** A folder's nth note scores less by √(1 + n / this), so that a thousand alike cannot crowd out all else. */
  crowd: 20,
};

export interface Rank {
  note: Note;
  pinned: number;
  priority: number;
  /** Breaks ties. */
  chance: number;
  /** Its edits, each weighed by its age. */
  heat: number;
  /** How many notes link to it, and how many of those were edited lately. */
  links: number;
  recentLinks: number;
  /** How likely it is to be needed. This orders briefs, and names in the map. */
  worth: number;
  /** Its worth for its size, less in a crowded folder. This orders whole notes. */
  score: number;
}

export const isByHand = (edit: NoteEdit): boolean => edit[1] <= TUNING.mostNotesByHand;

const dayOf = (time: number): number => Math.floor(time / DAY);

const editsOf = ({ signals, time }: Note): NoteEdit[] => signals?.edits ?? (time === undefined ? [] : [[time, 1]]);

export const later = (time: number, edit: NoteEdit): number => Math.max(time, edit[0]);
export const laterByHand = (time: number, edit: NoteEdit): number => (isByHand(edit) ? later(time, edit) : time);

/** Of the edits by hand or, without any, of all. */
function newestDay(notes: Note[]): number {
  const newest = (see: typeof later, start: number): number =>
    notes.reduce((time, note) => editsOf(note).reduce(see, time), start);
  const byHand = newest(laterByHand, Number.NEGATIVE_INFINITY);
  return dayOf(Number.isFinite(byHand) ? byHand : newest(later, 0));
}

const weightOf = (edit: NoteEdit): number => Math.min(1, TUNING.mostNotesByHand / edit[1]);

function heatOfDay(day: number, weight: number, today: number): number {
  const age = Math.max(0, today - day);
  const decay = 0.5 ** (age / TUNING.shortHalfLife) + TUNING.longWeight * 0.5 ** (age / TUNING.longHalfLife);
  return Math.min(weight, TUNING.mostEditsADay) * decay;
}

/** Edits count by the day, so that typing on in one note moves no other. */
function heatOf(edits: NoteEdit[], today: number): number {
  const byDay = new Map<number, number>();
  for (const edit of edits) byDay.set(dayOf(edit[0]), (byDay.get(dayOf(edit[0])) ?? 0) + weightOf(edit));
  let heat = 0;
  for (const [day, weight] of byDay) heat += heatOfDay(day, weight, today);
  return heat;
}

/** Shared lines are said once, so they cost a note nothing. */
function tokensOf({ text, title, repeated }: Note): number {
  const shared = repeated?.reduce((sum, line) => sum + (line.number === undefined ? 0 : line.text.length), 0) ?? 0;
  const bytes = Buffer.byteLength(text);
  return (Math.max(0, bytes - shared) + title.length) / TUNING.bytesPerToken + TUNING.stubTokens;
}

/** Among equals the order is arbitrary but fixed. By name, the end of the alphabet would never get in. */
const byChance = (a: Rank, b: Rank): number => a.chance - b.chance || compareText(a.note.id, b.note.id);

/** In both orders pins come first, and then stated priority. */
export const byWorth = (a: Rank, b: Rank): number =>
  b.pinned - a.pinned || b.priority - a.priority || b.worth - a.worth || byChance(a, b);

const byScore = (a: Rank, b: Rank): number =>
  b.pinned - a.pinned || b.priority - a.priority || b.score - a.score || byChance(a, b);

/** The notes' ranks, best first. `notes` are in the order of their ids, so that sums do not depend on how they came. */
export function rankNotes(notes: Note[], findLinked: FindLinked): Rank[] {
  const today = newestDay(notes);
  const ranks = notes.map(
    (note): Rank => ({
      note,
      pinned: Number(note.pinned ?? false),
      priority: note.priority ?? 0,
      chance: quickHash(note.id),
      heat: heatOf(editsOf(note), today),
      links: 0,
      recentLinks: 0,
      worth: 0,
      score: 0,
    }),
  );
  const [linked, linkedLately] = [new Float64Array(notes.length), new Float64Array(notes.length)];
  ranks.forEach(({ note, heat }, from) => {
    const found = new Set(note.signals?.links?.map((key) => findLinked(key, from)));
    const targets = [...found].filter((to): to is number => to !== undefined && to !== from);
    // One of an index's hundred links says less than a note's only link.
    const weight = 1 / Math.sqrt(targets.length);
    const recentWeight = weight * Math.log1p(heat);
    const isRecent = heat > TUNING.longWeight / 2;
    targets.forEach((to) => {
      const rank = ranks[to] as Rank;
      rank.links++;
      if (isRecent) rank.recentLinks++;
      linked[to] = (linked[to] as number) + weight;
      linkedLately[to] = (linkedLately[to] as number) + recentWeight;
    });
  });
  ranks.forEach((rank, index) => {
    const kind = rank.note.signals?.kind;
    const fromLinks =
      TUNING.linkWeight * Math.log1p(linked[index] as number) +
      TUNING.recentLinkWeight * Math.log1p(linkedLately[index] as number);
    rank.worth = (TUNING.base + Math.log1p(rank.heat) + fromLinks) * (kind ? TUNING.kinds[kind] : 1);
    rank.worth += TUNING.useWeight * Math.log1p((rank.note.signals?.uses ?? 0) ** 2);
    rank.score = rank.worth / tokensOf(rank.note) ** TUNING.sizePower;
  });
  const folders = groupBy(ranks, ({ note }) => folderPart(note.title));
  for (const folder of folders.values())
    folder.sort(byScore).forEach((rank, before) => {
      rank.score /= Math.sqrt(1 + before / TUNING.crowd);
    });
  return ranks.sort(byScore);
}
