import type { Skipped } from "../base/collected.ts";
import type { Item } from "../base/item.ts";
import { groupOf, isJudged, isNote, parentOf } from "../base/item.ts";
import type { Selection } from "./fit/selection.ts";

/** What is left of an item: a brief or a part of it, its name in a map, or nothing. */
export type Kept = "brief" | "line" | "none";

export interface Omission extends Skipped {
  kept: Kept;
  /** For a line: its channel. */
  group?: string;
  /** For a reply: its parent's id. */
  parent?: string;
  /** For a message that lost its place to worthier ones: its time. */
  thinnedAt?: number;
}

/**
 * Every item that is not in whole. A note that is in play counts in the better of its two forms.
 * Earlier says itself that it is a selection.
 */
export function listOmissions(items: Item[], selection: Selection, reason: string): Omission[] {
  const inPart = new Set([...selection.forms.keys()].map(({ id }) => id));
  const named = new Set([...selection.maps.values()].flatMap((map) => map.named.map(({ id }) => id)));
  const omissions = selection.saidElsewhere.map(
    ({ id, section }): Omission => ({ id, section, reason: "said once", kept: "none" }),
  );
  for (const item of items) {
    if (selection.isWhole(item) || item.section === "Earlier") continue;
    const { id, section } = item;
    const listedOnly = isNote(item) ? item.listedOnly : undefined;
    const kept = inPart.has(id) ? "brief" : named.has(id) || listedOnly === "runtime" ? "line" : "none";
    omissions.push({
      id,
      reason: listedOnly ?? reason,
      kept,
      section,
      group: groupOf(item),
      parent: parentOf(item)?.id,
      thinnedAt: reason === "budget" && isJudged(item) ? item.time : undefined,
    });
  }
  return omissions;
}
