import type { Item, Skipped } from "../item.ts";
import { compareText } from "../text/strings.ts";
import type { Selection } from "./fit/selection.ts";
import type { Form, Layout } from "./layout.ts";

export type Kept = "brief" | "line" | "none";

export interface Omission extends Skipped {
  kept: Kept;
}

/** Keeps one of each set of identical notes: a pinned one, else the first by id. */
export function dropDuplicates(items: Item[], layout: Layout): { items: Item[]; duplicates: Map<Item, Item> } {
  const winners = new Map<string, Item>();
  const isNote = (item: Item): boolean => item.section === "Reference";
  for (const item of items.filter(isNote)) {
    const other = winners.get(layout.fingerprint(item));
    const order =
      other &&
      (Number(other.pinned ?? false) - Number(item.pinned ?? false) ||
        (other.priority ?? 0) - (item.priority ?? 0) ||
        compareText(item.id, other.id));
    if (order === undefined || order < 0) winners.set(layout.fingerprint(item), item);
  }
  const duplicates = new Map<Item, Item>();
  for (const item of items.filter(isNote)) {
    const winner = winners.get(layout.fingerprint(item));
    if (winner && winner !== item) duplicates.set(item, winner);
  }
  if (duplicates.size === 0) return { items, duplicates };
  // The title is a fact too: "Paid" under two clients' names must keep both names.
  const copies = new Map<Item, string[]>();
  for (const [copy, winner] of duplicates) {
    const titles = copies.get(winner) ?? [];
    copies.set(winner, titles);
    titles.push(copy.title ?? copy.id);
  }
  const withCopies = (item: Item): Item => {
    const titles = copies.get(item)?.sort(compareText);
    if (!titles) return item;
    const more = titles.length > 10 ? `, and ${titles.length - 10} more` : "";
    const names = [...(item.names ?? []), ...titles.map((title) => title.replace(/^.*\/|\.md$/gi, ""))];
    return {
      ...item,
      names,
      text: `${item.text}\n\n(The same text is also in: ${titles.slice(0, 10).join(", ")}${more}.)`,
    };
  };
  return { items: items.filter((item) => !duplicates.has(item)).map(withCopies), duplicates };
}

const keptOf = (form: Form | undefined): Kept => (form === undefined ? "none" : form === "line" ? "line" : "brief");

/** Every item that is not in whole. A note that is in play counts in the better of its two forms. */
export function listOmissions(items: Item[], selection: Selection, reason: string): Omission[] {
  const inPlay = new Set(
    [...selection.forms.keys()].filter((item) => item.section === "Notes in play").map((item) => item.id),
  );
  const omissions: Omission[] = [];
  for (const item of items) {
    if (selection.isWhole(item)) continue;
    const kept = inPlay.has(item.id) ? "brief" : keptOf(selection.forms.get(item));
    omissions.push({ id: item.id, reason, kept, section: item.section, group: item.group });
  }
  return omissions;
}
