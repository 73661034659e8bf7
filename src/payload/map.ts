/** The map of a section: what it holds and does not show, by folder. */

import { quickHash } from "../base/hash.ts";
import type { Note, Section } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { remember } from "../base/memo.ts";
import { compareText, formatNumber, lastPart } from "../base/text/strings.ts";
import type { Layout } from "./layout.ts";
import type { Block, Size } from "./size.ts";
import { estimate, joined, shareOf } from "./size.ts";

/** The most of a map that the folders' own names and counts may take. */
const FOLDER_SHARE = 0.4;
/** Every folder names this many of its best notes before any names more. */
const FIRST_NAMES = 2;
/** Old daily notes and documents are many and alike, and `ls` has them all. */
const MOST_LISTED_NAMES = 20;

const HEADINGS: Partial<Record<Section, string>> = {
  "Daily notes": "### Map of the daily notes outside the window",
  "Notes in play": "### Also edited in the last two days",
};
const HEADING = "### Map of the other notes";
const LEGEND = "Each folder, how many notes it holds, and the best of those that are not shown above.";

export interface NoteMap {
  block: Block;
  /** The notes that it gives by name. */
  named: Note[];
}

export interface MapInput {
  section: Section;
  /** What is not shown, likeliest first. */
  hidden: Note[];
  /** The rest of the section, for the counts. */
  shown: Note[];
  layout: Layout;
  /** The room for the map. */
  room: Size;
}

interface Folder {
  path: string;
  notes: number;
  /** By extension. */
  documents: Map<string, number>;
  /** How many of its items are not shown, and how many of those are only listed. */
  hidden: number;
  listed: number;
}

/** An item that the map may name. */
interface Entry {
  item: Note;
  folder: Folder;
}

const folderAbove = (path: string): string => path.slice(0, path.lastIndexOf("/", path.length - 2) + 1);

/** The fullest folders that there is room to name. The notes of any other count for the nearest one above it. */
function foldersToName(parents: string[], room: Size): Set<string> {
  const counts = new Map<string, number>();
  for (const [start, inside] of groupBy(parents, (parent) => parent))
    for (let folder = start; folder.length > 1; folder = folderAbove(folder))
      counts.set(folder, (counts.get(folder) ?? 0) + inside.length);
  const fullest = [...counts].sort(
    ([a, inA], [b, inB]) => inB - inA || a.length - b.length || quickHash(a) - quickHash(b),
  );
  const named = new Set<string>();
  let used = 0;
  for (const [folder] of fullest) {
    used += shareOf(estimate(Buffer.byteLength(folder) + 24), room);
    if (used > FOLDER_SHARE) break;
    named.add(folder);
  }
  return named;
}

/** The folders that hide something, and the order in which names are added while there is room. */
function survey({ hidden, shown, room }: MapInput): { folders: Folder[]; order: Entry[] } {
  const parents = hidden.map((item) => folderAbove(item.title));
  const named = foldersToName(parents, room);
  const folders = new Map<string, Folder>();
  const homes = new Map<string, Folder>();
  const homeOf = (path: string): Folder =>
    remember(homes, path, () =>
      path.length > 1 && !named.has(path)
        ? homeOf(folderAbove(path))
        : remember(folders, path, () => ({ path, notes: 0, documents: new Map(), hidden: 0, listed: 0 })),
    );
  for (const item of shown) homeOf(folderAbove(item.title)).notes++;
  const [first, later]: [Entry[], Entry[]] = [[], []];
  hidden.forEach((item, index) => {
    const folder = homeOf(parents[index] ?? "");
    const isSurplus = item.listedOnly && ++folder.listed > MOST_LISTED_NAMES;
    if (++folder.hidden <= FIRST_NAMES) first.push({ item, folder });
    else if (!isSurplus) later.push({ item, folder });
    const kind = item.listedOnly === "document" ? item.title.replace(/.*\./, "").toUpperCase() : undefined;
    if (kind) folder.documents.set(kind, (folder.documents.get(kind) ?? 0) + 1);
    else folder.notes++;
  });
  const hiding = [...folders.values()].filter((folder) => folder.hidden > 0);
  return { folders: hiding.sort((a, b) => compareText(a.path, b.path)), order: first.concat(later) };
}

function lineOf({ path, notes, documents, hidden }: Folder, names: string[]): string {
  const kinds = [...documents]
    .sort(([a], [b]) => compareText(a, b))
    .map(([kind, count]) => `${formatNumber(count)} ${kind}`);
  const counts = [...(notes > 0 ? [formatNumber(notes)] : []), ...kinds].join(", ");
  const more = names.length > 0 && hidden > names.length ? [`+${formatNumber(hidden - names.length)}`] : [];
  return `${path || "./"} (${counts})${names.length > 0 ? `: ${[...names, ...more].join("; ")}` : ""}`;
}

/** The map with as many names as its room holds, or undefined when not even its folders fit. */
export function drawMap(input: MapInput): NoteMap | undefined {
  const { section, hidden, layout, room } = input;
  if (hidden.length === 0) return undefined;
  const { folders, order } = survey(input);

  function draw(count: number): NoteMap {
    const named = order.slice(0, count);
    const byFolder = groupBy(named, ({ folder }) => folder);
    const lines = folders.map((folder, place) => {
      const names = (byFolder.get(folder) ?? []).map(({ item }) =>
        item.title.slice(folder.path.length).replace(/\.md$/, ""),
      );
      return layout.bullet(lineOf(folder, names), place === folders.length - 1);
    });
    const legend = section === "Reference" ? `${LEGEND}\n` : "";
    // Each line is measured by itself, as most are the same from one guess, and one run, to the next.
    return {
      named: named.map(({ item }) => item),
      block: joined([layout.text(`${HEADINGS[section] ?? HEADING}\n\n${legend}`), ...lines]),
    };
  }

  // Size is nearly in line with the length of the names, so a few guesses by proportion find the most that fit.
  const bare = draw(0);
  const bareShare = shareOf(bare.block.size, room);
  if (bareShare > 1) return undefined;
  const lengths = [0];
  for (const { item } of order) lengths.push((lengths.at(-1) ?? 0) + Buffer.byteLength(lastPart(item.title)));
  let [best, tooMany] = [bare, order.length + 1];
  let sharePerByte = shareOf(estimate(1), room);
  for (let attempt = 0; attempt < 6 && best.named.length + 1 < tooMany; attempt++) {
    const guess = lengths.findLastIndex((length) => bareShare + length * sharePerByte <= 0.995);
    const count = Math.min(tooMany - 1, Math.max(best.named.length + 1, guess));
    const map = draw(count);
    const share = shareOf(map.block.size, room);
    sharePerByte = (share - bareShare) / (lengths[count] ?? 1);
    if (share > 1) tooMany = count;
    else best = map;
    if (share <= 1 && share > 0.98) break;
  }
  return best;
}
