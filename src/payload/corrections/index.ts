import type { Collected, Warning } from "../../base/collected.ts";
import type { Correction } from "../../base/correction.ts";
import type { FeedbackEntry, Item } from "../../base/item.ts";
import { isFeedback, isNote } from "../../base/item.ts";
import type { PlacedMark } from "./marker.ts";
import { Marker } from "./marker.ts";
import { pruneReviewed } from "./reviewed.ts";

const MOST_IDS_NAMED = 3;

const isLapsed = (item: Item): item is FeedbackEntry & { corrects: Correction } =>
  isFeedback(item) && item.lapsed === true && item.corrects !== undefined;

function mendWarnings(item: Item, marks: PlacedMark[]): Warning[] {
  const ids = marks.filter(({ needsMending }) => needsMending).map(({ by }) => by.id);
  if (!isNote(item) || !item.place || ids.length === 0) return [];
  const more = ids.length > MOST_IDS_NAMED ? ` and ${ids.length - MOST_IDS_NAMED} more` : "";
  const message = `still holds wording that feedback ${ids.slice(0, MOST_IDS_NAMED).join(", ")}${more} replaced. Update the file.`;
  return [{ source: "corrections", path: item.title, message }];
}

/** Marks the items that are out of date, and takes out of Feedback the lapsed corrections that nothing needs any more. */
export function applyCorrections(collected: Collected): Collected {
  const marker = new Marker(collected.items);
  if (marker.corrections.length === 0) return collected;
  const reviewed = pruneReviewed(collected.items, marker.corrections);
  const marked = reviewed.items.map((item) => marker.mark(item, reviewed.kept.get(item)));

  // What stands in Earlier may not be chosen, and its mark gives the new fact.
  const holders = marked.filter(({ item, marks }) => marks.length > 0 && !isLapsed(item) && item.section !== "Earlier");
  const needed = new Set(holders.flatMap(({ marks }) => marks.map(({ by }) => by)));
  // A correction that stays can itself be partly out of date.
  for (const { item, marks } of marked)
    if (isLapsed(item) && needed.has(item.corrects)) for (const { by } of marks) needed.add(by);

  const placed = (item: Item): Item[] => {
    if (!isLapsed(item)) return [item];
    const { corrects, brief = "", worth } = item;
    if (reviewed.present.has(corrects)) return [];
    if (needed.has(corrects)) return [item];
    return worth === undefined ? [] : [{ ...item, section: "Earlier", group: "Feedback", text: brief, pinned: false }];
  };
  return {
    ...collected,
    items: marked.flatMap(({ item }) => placed(item)),
    skipped: [...collected.skipped, ...reviewed.skipped],
    warnings: [...collected.warnings, ...holders.flatMap(({ item, marks }) => mendWarnings(item, marks))],
  };
}
