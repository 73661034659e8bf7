import type { Item } from "../item.ts";
import { groupBy } from "../maps.ts";
import { byRank } from "./fit/stable.ts";
import { type FindNamed, nameFinder } from "./in-play.ts";
import { fingerprint } from "./layout.ts";

/** The Reference notes, ready for choosing from. */
export interface Catalogue {
  /** Best first, with one of each set of identical notes. */
  notes: Item[];
  duplicates: Item[];
  named: FindNamed;
}

const MOST_NAMED = 10;

/** The title is a fact too: "Paid" under two clients' names must keep both names. */
function withCopies(note: Item, copies: Item[]): Item {
  const titles = copies.map((copy) => copy.title ?? copy.id);
  const more = titles.length > MOST_NAMED ? `, and ${titles.length - MOST_NAMED} more` : "";
  return {
    ...note,
    names: [note, ...copies].flatMap(({ names = [] }) => names),
    text: `${note.text}\n\n(The same text is also in: ${titles.slice(0, MOST_NAMED).join(", ")}${more}.)`,
  };
}

function makeCatalogue(all: Item[]): Catalogue {
  const [notes, duplicates]: [Item[], Item[]] = [[], []];
  for (const same of groupBy(all, fingerprint).values()) {
    // Which copy is the newest is an accident.
    const [kept, ...copies] = same.sort((a, b) => byRank({ ...a, time: 0 }, { ...b, time: 0 })) as [Item, ...Item[]];
    notes.push(copies.length > 0 ? withCopies(kept, copies) : kept);
    for (const copy of copies) duplicates.push(copy);
  }
  return { notes: notes.sort(byRank), duplicates, named: nameFinder(notes) };
}

const made = new WeakMap<object, { all: Item[]; catalogue: Catalogue }>();

/** Agents who share a vault get the very same items, and so share the work. */
export function catalogueOf(all: Item[]): Catalogue {
  const key = all[0] ?? all;
  const last = made.get(key);
  if (last?.all.length === all.length && last.all.every((item, index) => item === all[index])) return last.catalogue;
  const catalogue = makeCatalogue(all);
  made.set(key, { all, catalogue });
  return catalogue;
}
