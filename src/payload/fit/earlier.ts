/** Chooses what Earlier holds. Today's activity plays no part, so that the section stays the same all day. */

import type { Item } from "../../base/item.ts";
import { threadOf } from "../../base/item.ts";
import { LINE_CHARS } from "../earlier.ts";
import { estimate, shareOf } from "../size.ts";
import { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

export interface EarlierInput {
  /** Most worth keeping first. */
  items: Item[];
  /** By an item's id, the ids of those that seem to update it. Some lie inside the windows. */
  updates: Map<string, string[]>;
  /** The most of the budget. */
  share: number;
  midnight: number;
}

/** A tenth of the budget, and up to its share of what notes and the days before today leave. */
function roomFor({ share, midnight }: EarlierInput, notes: Item[], activity: Item[], empty: Selection): number {
  const settled = activity.filter(({ time }) => time !== undefined && time < midnight);
  const chars = [...notes, ...settled].reduce((sum, { text }) => sum + text.length + LINE_CHARS, 0);
  const spare = 1 - TUNING.forToday - shareOf(estimate(chars), empty.budget);
  const room = Math.min(
    share,
    Math.max(TUNING.leastEarlier, Math.floor(spare / TUNING.earlierStep) * TUNING.earlierStep),
  );
  const pins = notes.reduce((sum, note) => sum + (note.pinned ? empty.cost(note) : 0), empty.used + TUNING.besidePins);
  return pins < 1 ? Math.min(room, (1 - pins) / 2) : room;
}

/** An item with all that it may not be shown without: its thread's parent, its updates, and theirs. */
function withCompany(item: Item, byId: Map<string, Item>, updates: Map<string, string[]>): Item[] {
  const company = new Set([item]);
  for (const member of company) {
    for (const other of [threadOf(member), ...(updates.get(member.id) ?? [])]) company.add(byId.get(other) ?? item);
  }
  return [...company];
}

/** `empty` holds only the title. */
export function chooseEarlier(earlier: EarlierInput, notes: Item[], activity: Item[], empty: Selection): Selection {
  const chosen = new Selection(empty.layout, empty.budget);
  if (earlier.items.length === 0) return chosen;
  const room = roomFor(earlier, notes, activity, empty);
  const byId = new Map(earlier.items.map((item) => [item.id, item]));
  const inWindows = new Set(activity.map(({ id }) => id));
  const lacksUpdate = ({ id, kind }: Item): boolean =>
    kind !== "feedback" &&
    (earlier.updates.get(id) ?? []).some((update) => !byId.has(update) && !inWindows.has(update));
  let misses = 0;
  for (const item of earlier.items) {
    const company = withCompany(item, byId, earlier.updates);
    if (company.some(lacksUpdate)) continue;
    misses = company.length <= TUNING.mostCompany && chosen.takeTogether(company, room) ? 0 : misses + 1;
    if (misses === TUNING.mostMisses) break;
  }
  return chosen;
}

/** The activity, with the messages that update something in Earlier set to go in first. */
export function withUpdatesFirst(activity: Item[], chosen: Selection, { updates }: EarlierInput): Item[] {
  const needed = new Set([...chosen.forms.keys()].flatMap(({ id }) => updates.get(id) ?? []));
  return needed.size === 0
    ? activity
    : activity.map((item) => (needed.has(item.id) ? { ...item, pinned: true } : item));
}
