import type { Collected, Item, Warning } from "../../base/item.ts";
import type { PlacedMark } from "./marker.ts";
import { Marker } from "./marker.ts";
import { pruneReviewed } from "./reviewed.ts";

const MOST_IDS_NAMED = 3;

function mendWarnings({ file }: Item, marks: PlacedMark[]): Warning[] {
  const ids = marks.filter(({ needsMending }) => needsMending).map(({ by }) => by.id);
  if (!file || ids.length === 0) return [];
  const more = ids.length > MOST_IDS_NAMED ? ` and ${ids.length - MOST_IDS_NAMED} more` : "";
  const message = `still holds wording that feedback ${ids.slice(0, MOST_IDS_NAMED).join(", ")}${more} replaced. Update the file.`;
  return [{ source: "corrections", path: file, message }];
}

/** Marks the items that are out of date, and takes out of Feedback the lapsed corrections that nothing needs any more. */
export function applyCorrections(collected: Collected): Collected {
  const entries = collected.items.filter((item) => item.corrects);
  if (entries.length === 0) return collected;
  const marker = new Marker(entries);
  const reviewed = pruneReviewed(collected.items, marker.corrections);
  const marked = reviewed.items.map((item) => marker.mark(item, reviewed.kept.get(item)));

  // What stands in Earlier may not be chosen, and its mark gives the new fact.
  const holders = marked.filter(({ item, marks }) => marks.length > 0 && !item.lapsed && item.section !== "Earlier");
  const needed = new Set(holders.flatMap(({ marks }) => marks.map(({ by }) => by)));
  // A correction that stays can itself be partly out of date.
  for (const { item, marks } of marked.filter(({ item }) => item.lapsed))
    if (item.corrects && needed.has(item.corrects)) for (const { by } of marks) needed.add(by);
  const placed = (item: Item): Item[] => {
    const { lapsed, corrects, brief = "", worth } = item;
    if (!lapsed || !corrects) return [item];
    if (reviewed.present.has(corrects)) return [];
    if (needed.has(corrects)) return [item];
    return worth === undefined ? [] : [{ ...item, section: "Earlier", origin: "Feedback", text: brief, pinned: false }];
  };
  return {
    ...collected,
    items: marked.flatMap(({ item }) => placed(item)),
    skipped: [...collected.skipped, ...reviewed.skipped],
    warnings: [...collected.warnings, ...holders.flatMap(({ item, marks }) => mendWarnings(item, marks))],
  };
}
