import type { Item } from "../base/item.ts";
import { groupBy } from "../base/maps.ts";
import { lazy } from "../base/memo.ts";
import { digestOfText, unpack } from "../base/text/packed.ts";
import { byRank } from "./fit/stable.ts";
import { folderCounts } from "./frame.ts";
import { type FindNamed, nameFinder } from "./in-play.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./size.ts";

/** The Reference notes, ready for choosing from. */
export interface Catalogue {
  /** Best first, with one of each set of identical notes. */
  notes: Item[];
  duplicates: Item[];
  named: FindNamed;
  /** The most room that the counts of unlisted notes can take. */
  countsSize(): Size;
}

interface Options {
  layout: Layout;
  light: boolean;
}

const MOST_NAMED = 10;

/** The title is a fact too: "Paid" under two clients' names must keep both names. */
function withCopies(note: Item, copies: Item[]): Item {
  const titles = copies.map((copy) => copy.title ?? copy.id);
  const more = titles.length > MOST_NAMED ? `, and ${titles.length - MOST_NAMED} more` : "";
  const also = `\n\n(The same text is also in: ${titles.slice(0, MOST_NAMED).join(", ")}${more}.)`;
  return {
    ...note,
    brief: note.brief && copies.every(({ brief }) => brief === note.brief) ? note.brief + also : note.brief,
    names: [note, ...copies].flatMap(({ names = [] }) => names),
    text: unpack(note.text) + also,
  };
}

function makeCatalogue(all: Item[], { layout, light }: Options): Catalogue {
  const [notes, duplicates]: [Item[], Item[]] = [[], []];
  // A light payload shows summaries, so there they are what must be equal.
  const keyOf = ({ text, brief }: Item): string => digestOfText(text) + (light ? (brief ?? "") : "");
  for (const same of groupBy(all, keyOf).values()) {
    // File times say nothing about which copy is the original, so they are left out of the choice.
    const [kept, ...copies] = same.sort((a, b) => byRank({ ...a, time: 0 }, { ...b, time: 0 })) as [Item, ...Item[]];
    notes.push(copies.length > 0 ? withCopies(kept, copies) : kept);
    for (const copy of copies) duplicates.push(copy);
  }
  notes.sort(byRank);
  const countsSize = lazy(() => layout.text(folderCounts(notes, layout)).size);
  return { notes, duplicates, named: nameFinder(notes), countsSize };
}

/** The catalogues made so far, each with the notes that it was made from. */
export type CatalogueCache = { from: Item[]; catalogue: Catalogue }[];

/** Agents that share a vault get the very same items, and so the same catalogue. */
export function catalogueOf(all: Item[], options: Options, cache: CatalogueCache): Catalogue {
  const known = cache.find(({ from }) => from.length === all.length && from.every((item, at) => item === all[at]));
  if (known) return known.catalogue;
  const catalogue = makeCatalogue(all, options);
  cache.push({ from: all, catalogue });
  return catalogue;
}
