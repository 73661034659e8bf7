/** The order in which the changing tier's items enter the payload. */

import type { Message } from "../../base/item.ts";
import { type Item, isLine, isMessage, parentOf, threadOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText } from "../../base/text/strings.ts";
import { weightOf } from "../history/share.ts";
import type { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";

/** Lower goes in first. */
export const URGENCY = { correction: 0, current: 1, named: 2, older: 3, waiting: 4, bulk: 5 } as const;

/** One item, in one form. A long item has two steps: its brief, and later its whole. */
export interface Step {
  item: Item;
  form: "brief" | "whole";
  urgency: number;
  cost: number;
}

const waits = (item: Item): item is Message & { waits: true } => isMessage(item) && item.waits === true;

/** Messages that wait come thread by thread, so that a question is not shown without its answer. */
const placeInTime = (item: Item): number => ((waits(item) && item.parent) || item).time ?? 0;

const byImportance = (a: Item, b: Item): number =>
  Number(b.pinned ?? false) - Number(a.pinned ?? false) ||
  (b.priority ?? 0) - (a.priority ?? 0) ||
  placeInTime(b) - placeInTime(a) ||
  (b.time ?? 0) - (a.time ?? 0) ||
  compareText(a.id, b.id);

export function urgencyOf(item: Item, recentSince: number): number {
  if (item.section === "Notes in play") return URGENCY.named;
  if (item.pinned) return URGENCY.correction;
  if (item.kind === "event") return item.isNear ? URGENCY.current : URGENCY.older;
  if ((item.priority ?? 0) < 0) return URGENCY.bulk;
  if (waits(item)) return URGENCY.waiting;
  const isCurrent = item.section === "Working context" || item.time === undefined || item.time > recentSince;
  return isCurrent ? URGENCY.current : URGENCY.older;
}

function stepsOf(item: Item, urgency: number, selection: Selection): Step[] {
  const whole: Step = { item, form: "whole", urgency, cost: selection.cost(item) };
  if (whole.cost <= TUNING.longItem || selection.cost(item, "brief") >= whole.cost) return [whole];
  const brief: Step = { ...whole, form: "brief", cost: selection.cost(item, "brief") };
  // The rest of a long message waits for the next kind of item.
  const later = urgency === URGENCY.current ? URGENCY.named : urgency + 1;
  return [brief, isLine(item) ? { ...whole, urgency: later } : whole];
}

/** Merges queues so that, at every point, each has had about the same room for its weight. */
function interleave(queues: Iterable<Step[]>, weigh: (item: Item) => number): Step[] {
  const timed: { step: Step; finish: number }[] = [];
  for (const queue of queues) {
    let finish = 0;
    for (const step of queue) {
      finish += step.cost / Math.max(weigh(step.item), Number.EPSILON);
      timed.push({ step, finish });
    }
  }
  return timed.sort((a, b) => a.finish - b.finish).map(({ step }) => step);
}

/** Sections share fairly, and so do the channels and the files within each. */
export function inFairOrder(steps: Step[]): Step[] {
  const queueOf = ({ item, form }: Step): string =>
    item.section === "Working context" ? item.id : isLine(item) ? (item.group ?? "") : form;
  const sections = [...groupBy(steps, (step) => step.item.section).values()];
  return interleave(
    sections.map((section) => interleave(groupBy(section, queueOf).values(), weightOf)),
    () => 1,
  );
}

/** The steps of all these items, most urgent first. */
export function planSteps(selection: Selection, items: Item[], recentSince: number): Step[] {
  const sorted = items.toSorted(byImportance);
  const threads = groupBy(sorted.filter(parentOf), threadOf);
  const olderReplies = new Set([...threads.values()].flatMap((replies) => replies.slice(TUNING.newestReplies)));
  const inOrder = [...sorted.filter((item) => !olderReplies.has(item)), ...olderReplies];
  const steps = inOrder.flatMap((item) => stepsOf(item, urgencyOf(item, recentSince), selection));
  const levels = [...groupBy(steps, (step) => step.urgency)].sort(([a], [b]) => a - b);
  return levels.flatMap(([, level]) => inFairOrder(level));
}
