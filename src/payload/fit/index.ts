import { type Item, isStable } from "../../base/item.ts";
import type { Layout } from "../layout.ts";
import type { Size } from "../size.ts";
import { fitChanging, fitEssentials, planSteps, URGENCY } from "./changing.ts";
import { Selection } from "./selection.ts";
import { byRank, fitStable, fitSummaries } from "./stable.ts";

/**
 * The changing tier gets one of these shares of the budget, and the stable tier the rest. With steps this coarse
 * a busy channel seldom moves the stable tier; with steps this fine at least 85% of the budget is used.
 */
const SHARES = [0.12, 0.24, 0.36, 0.48, 0.6];
const LARGEST_SHARE = 0.72;
/** The most that older activity, and notes in play, may take from the notes. */
const OLDER_CLAIM = 0.3;
const IN_PLAY_CLAIM = 0.15;
/** What pins get when they cannot all fit. */
const OVERFULL_PINS = 0.64;
const MOST_EXTRA = 0.01;
const MOST_IN_PLAY = 100;

export interface FitInput {
  items: Item[];
  /** The Reference items that recent activity names, best first. */
  named: Item[];
  layout: Layout;
  budget: Size;
  /** What the payload needs besides items: at its head, below the index, and in the changing tier. */
  frame: { head: Size; index: () => Size; tail: Size };
  /** Activity after this time is current. */
  recentSince: number;
  light: boolean;
}

/** Chooses the form of each item. Pure: the same items give the same choice, in whatever order they come. */
export function fit({ items, named, layout, budget, frame, recentSince, light }: FitInput): Selection {
  const start = (size = frame.head): Selection => new Selection(layout, budget, size);
  const stable = items.filter((item) => isStable(item.section)).sort(byRank);
  const changing = items.filter((item) => !isStable(item.section));
  const steps = planSteps(start(), changing, recentSince);

  /** What the changing tier needs for its items up to an urgency. */
  const demand = (urgency: number): number => {
    const alone = start(frame.tail);
    for (const step of steps) if (step.urgency <= urgency) alone.take(step.item, "whole", Number.POSITIVE_INFINITY);
    return alone.used;
  };
  /** The same by the items' claims, which are steadier, but never so much more that room would go unused. */
  const claimed = (urgency: number): number => {
    const sizer = start();
    const asking = steps.filter((step) => step.urgency <= urgency && step.form === "whole");
    const extra = asking.reduce((sum, { item }) => sum + ((item.claim ?? 1) - 1) * sizer.cost(item), 0);
    return demand(urgency) + Math.min(extra, MOST_EXTRA);
  };
  const allWithin = (limit: number): Selection | undefined => {
    const selection = start();
    return !light && stable.every((item) => selection.take(item, "whole", limit)) ? selection : undefined;
  };
  const someWithin = (limit: number): Selection => {
    const selection = start();
    selection.reserve(frame.index());
    (light ? fitSummaries : fitStable)(selection, stable, limit);
    return selection;
  };
  const inPlay = (selection: Selection): Item[] =>
    named.filter((note) => !light && !selection.isWhole(note)).slice(0, MOST_IN_PLAY);

  const shareOut = (): Selection => {
    const everything = claimed(light ? URGENCY.correction : URGENCY.bulk);
    const claim = Math.max(light ? 0 : claimed(URGENCY.inPlay), Math.min(everything, OLDER_CLAIM));
    const sizer = start();
    const pins = stable.reduce((sum, item) => sum + (item.pinned ? sizer.cost(item) : 0), sizer.used + 0.04);
    const pinsFit = pins + Math.min(demand(URGENCY.correction), OLDER_CLAIM) <= 1;
    const leave = (share: number): Selection => {
      const limit = Math.min(
        Math.max(1 - share, pinsFit ? pins : Math.min(pins, OVERFULL_PINS)),
        1 - start(frame.tail).used,
      );
      return allWithin(limit) ?? someWithin(limit);
    };
    for (const share of SHARES.filter((candidate) => candidate >= claim)) {
      const selection = leave(share);
      const wanted = inPlay(selection).reduce((sum, note) => sum + selection.cost(note), 0);
      if (claim + Math.min(wanted, IN_PLAY_CLAIM) <= share) return selection;
    }
    return leave(LARGEST_SHARE);
  };

  const selection = allWithin(1 - demand(URGENCY.bulk)) ?? shareOut();
  const copies = inPlay(selection).map((note, rank): Item => ({ ...note, section: "Notes in play", priority: -rank }));
  selection.reserve(frame.tail);
  if (light) fitEssentials(selection, steps);
  else fitChanging(selection, copies.length > 0 ? planSteps(selection, [...changing, ...copies], recentSince) : steps);
  return selection;
}
