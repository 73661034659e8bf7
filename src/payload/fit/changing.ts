/** Fills the changing tier. Every `limit` is a share of the budget. */

import { groupOf, type Item, isLine, isNote, parentOf, threadOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Selection } from "./selection.ts";
import type { Step } from "./steps.ts";
import { inFairOrder, URGENCY } from "./steps.ts";
import { TUNING } from "./tuning.ts";

/** Takes a step if it fits below `limit`. */
type TakeStep = (step: Step, limit: number) => boolean;

const queueOf = ({ item }: Step): string =>
  `${item.section}\n${item.section === "Working context" ? item.id : groupOf(item)}`;

/** A reply comes only with its parent. Once a channel has lost a message, its older ones may not slip in after it. */
function stepTaker(selection: Selection, byId: Map<string, Item>): TakeStep {
  const closed = new Set<string>();
  return (step, limit) => {
    const { item, form, urgency, cost } = step;
    const keepsOrder = isLine(item) && cost <= TUNING.longItem && urgency > URGENCY.correction;
    if (keepsOrder && closed.has(queueOf(step))) return false;
    const parent = byId.get(parentOf(item)?.id ?? "");
    const hasParent =
      !parent || selection.take(parent, selection.cost(parent) > TUNING.longItem ? "brief" : "whole", limit);
    if (hasParent && selection.take(item, form, limit)) return true;
    if (keepsOrder) closed.add(queueOf(step));
    return false;
  };
}

/** The first item of every channel and file, so that a busy one cannot shut a quiet one out. */
function takeFirstItems(selection: Selection, steps: Step[], take: TakeStep): void {
  const limit = selection.used + TUNING.firstItems * (1 - selection.used);
  const firsts = [...groupBy(steps, queueOf).values()].flatMap((queue) => queue.slice(0, 1));
  for (const step of inFairOrder(firsts)) take(step, limit);
}

/** A little of every section, however old its items are. */
function takeFromEachSection(selection: Selection, steps: Step[], take: TakeStep, room: number): void {
  for (const section of groupBy(steps, (step) => step.item.section).values()) {
    const limit = Math.min(1, selection.used + TUNING.eachSection * room);
    for (const [index, step] of section.entries()) if (!take(step, index === 0 ? 1 : limit)) break;
  }
}

/** A document cannot grow message by message, so those of one urgency that are too long are cut to their share first. */
function takeDocuments(selection: Selection, level: Step[], take: TakeStep): void {
  const documents = level.filter(({ item }) => isNote(item));
  const forMessages = level.reduce((sum, { item, cost }) => sum + (isLine(item) ? cost : 0), 0);
  const limit = 1 - Math.min(forMessages, (1 - selection.used) / 2);
  for (const step of documents) take(step, limit);
  selection.stretch(
    [...new Set(documents.map(({ item }) => item))],
    limit - TUNING.leftByDocuments * (limit - selection.used),
  );
}

/** Long items that are not whole share the room that is left. */
function stretchLongItems(selection: Selection, steps: Step[], byId: Map<string, Item>): void {
  const items = new Set(steps.map(({ item }) => item));
  const hasParent = (item: Item): boolean => !parentOf(item) || selection.forms.has(byId.get(threadOf(item)) ?? item);
  selection.stretch(
    [...items].filter((item) => selection.cost(item) > TUNING.longItem / 2 && hasParent(item)),
    1,
  );
}

export function takeActivity(selection: Selection, steps: Step[]): void {
  const byId = new Map(steps.map(({ item }) => [item.id, item]));
  const room = 1 - selection.used;
  takeFirstItems(selection, steps, stepTaker(selection, byId));
  takeFromEachSection(selection, steps, stepTaker(selection, byId), room);
  const take = stepTaker(selection, byId);
  for (const [urgency, level] of groupBy(steps, (step) => step.urgency)) {
    if (urgency <= URGENCY.named) takeDocuments(selection, level, take);
    for (const step of level) take(step, 1);
  }
  stretchLongItems(selection, steps, byId);
}

/** `--light`: corrections, tasks, today's and tomorrow's events, and a brief of each document. */
export function takeEssentials(selection: Selection, steps: Step[]): void {
  for (const { item, form, urgency } of steps) {
    const isEssential =
      item.kind === "task" ||
      (item.kind === "event" && item.isNear) ||
      (item.kind === "feedback" && urgency === URGENCY.correction);
    if (isEssential) selection.take(item, form, 1);
    else if (isNote(item)) selection.takeShort(item, 1);
  }
}
