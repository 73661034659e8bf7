import { holdsMessages, type Item } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Selection } from "./selection.ts";
import { byRank } from "./stable.ts";

/** Who goes in first. */
export const URGENCY = { correction: 0, current: 1, inPlay: 2, older: 3, bulk: 4 } as const;

/** Shares of the room that go before urgency counts: to the first item of every channel and file, and to each section. */
const FOOTHOLDS = 0.25;
const FLOOR = 0.06;
/** A message or document above this share of the budget enters as a brief, and grows when its turn comes again. */
const LONG = 0.02;
/** A thread's replies beyond its newest few wait for the channel's other messages. */
const THREAD_HEAD = 10;

/** The share of the room that a cut document leaves for what is less urgent. */
const KEPT_BACK = 0.3;

export interface Step {
  item: Item;
  form: "brief" | "whole";
  urgency: number;
  cost: number;
}

/** Fair queueing: merges lanes so that each has spent about the same at every point. */
function interleave(lanes: Iterable<Step[]>): Step[] {
  const timed: { step: Step; finish: number }[] = [];
  for (const lane of lanes) {
    let finish = 0;
    for (const step of lane) {
      finish += step.cost;
      timed.push({ step, finish });
    }
  }
  return timed.sort((a, b) => a.finish - b.finish).map(({ step }) => step);
}

/** Sections share fairly, and so do the channels and the files within each. */
function inFairOrder(steps: Step[]): Step[] {
  const laneOf = ({ item, form }: Step): string =>
    item.section === "Working context" ? item.id : holdsMessages(item.section) ? (item.group ?? "") : form;
  const sections = [...groupBy(steps, (step) => step.item.section).values()];
  return interleave(sections.map((section) => interleave(groupBy(section, laneOf).values())));
}

/** The steps by which `items` enter the payload, most urgent first. */
export function planSteps(selection: Selection, items: Item[], recentSince: number): Step[] {
  const urgencyOf = (item: Item): number => {
    if (item.section === "Notes in play") return URGENCY.inPlay;
    if (item.pinned) return URGENCY.correction;
    if ((item.priority ?? 0) < 0) return URGENCY.bulk;

    const current = item.section === "Working context" || item.time === undefined || item.time > recentSince;
    return current ? URGENCY.current : URGENCY.older;
  };
  const ranked = items.toSorted(byRank);
  const threads = groupBy(
    ranked.filter((item) => item.parent),
    (item) => item.parent?.id,
  );
  const deep = new Set([...threads.values()].flatMap((replies) => replies.slice(THREAD_HEAD)));
  const steps = [...ranked.filter((item) => !deep.has(item)), ...deep].flatMap((item): Step[] => {
    const whole: Step = { item, form: "whole", urgency: urgencyOf(item), cost: selection.cost(item) };
    if (whole.cost <= LONG || selection.cost(item, "brief") >= whole.cost) return [whole];
    const brief: Step = { ...whole, form: "brief", cost: selection.cost(item, "brief") };
    return [brief, holdsMessages(item.section) ? { ...whole, urgency: whole.urgency + 1 } : whole];
  });
  const levels = [...groupBy(steps, (step) => step.urgency)].sort(([a], [b]) => a - b);
  return levels.flatMap(([, level]) => inFairOrder(level));
}

/** `--light`: corrections, and a brief of each document. */
export function fitEssentials(selection: Selection, steps: Step[]): void {
  for (const { item, form, urgency } of steps) {
    if (urgency === URGENCY.correction && item.section === "Feedback") selection.take(item, form, 1);
    else if (!holdsMessages(item.section)) selection.takeShort(item, 1);
  }
}

/** Fills the rest of the budget with the changing tier. */
export function fitChanging(selection: Selection, steps: Step[]): void {
  const items = [...new Set(steps.map((step) => step.item))];
  const byId = new Map(items.map((item) => [item.id, item]));
  const hasParent = (item: Item, limit: number): boolean => {
    const parent = item.parent && byId.get(item.parent.id);
    return !parent || selection.take(parent, selection.cost(parent) > LONG ? "brief" : "whole", limit);
  };
  // Once a channel has lost a message, its older ones may not slip in after it.
  const closed = new Set<string>();
  const take = ({ item, form, urgency, cost }: Step, limit: number): boolean => {
    const lane = `${item.section}\n${item.group}`;
    const ordered = holdsMessages(item.section) && cost <= LONG && urgency > URGENCY.correction;
    if (ordered && closed.has(lane)) return false;
    if (hasParent(item, limit) && selection.take(item, form, limit)) return true;
    if (ordered) closed.add(lane);
    return false;
  };

  const floor = FLOOR * (1 - selection.used);
  const footholds = selection.used + FOOTHOLDS * (1 - selection.used);
  const lanes = groupBy(
    steps,
    ({ item }) => `${item.section}\n${item.section === "Working context" ? item.id : item.group}`,
  );
  for (const step of inFairOrder([...lanes.values()].flatMap((lane) => lane.slice(0, 1)))) take(step, footholds);
  closed.clear();
  for (const section of groupBy(steps, (step) => step.item.section).values()) {
    const limit = Math.min(1, selection.used + floor);
    for (const [index, step] of section.entries()) if (!take(step, index === 0 ? 1 : limit)) break;
  }
  closed.clear();

  for (const [urgency, level] of groupBy(steps, (step) => step.urgency)) {
    // A document cannot grow message by message, so one that is too large is cut to its share first.
    const documents = urgency > URGENCY.inPlay ? [] : level.filter(({ item }) => !holdsMessages(item.section));
    const room = 1 - selection.used;
    const forMessages = level.reduce((sum, { item, cost }) => sum + (holdsMessages(item.section) ? cost : 0), 0);
    const limit = 1 - Math.min(forMessages, room / 2);
    for (const step of documents) take(step, limit);
    selection.stretch([...new Set(documents.map(({ item }) => item))], limit - KEPT_BACK * (limit - selection.used));
    for (const step of level) take(step, 1);
  }
  const isLong = (item: Item): boolean => selection.cost(item) > LONG / 2;
  const reachable = (item: Item): boolean => !item.parent || selection.forms.has(byId.get(item.parent.id) ?? item);
  selection.stretch(
    items.filter((item) => isLong(item) && reachable(item)),
    1,
  );
}
