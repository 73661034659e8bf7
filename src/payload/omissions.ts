import type { Item, Skipped } from "../base/item.ts";
import type { Selection } from "./fit/selection.ts";
import type { Form } from "./layout.ts";

export type Kept = "brief" | "line" | "none";

export interface Omission extends Skipped {
  kept: Kept;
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
