/**
 * How much of the budget the stable tier may take. Within a day, activity as it is counted here only grows, so the
 * answer moves a few times at most and does not swing back and forth.
 */

import type { Item, Note } from "../../base/item.ts";
import { isMessage } from "../../base/item.ts";
import type { Size } from "../size.ts";
import { estimate, shareOf } from "../size.ts";
import { Selection } from "./selection.ts";
import { URGENCY, urgencyOf } from "./steps.ts";
import { TUNING } from "./tuning.ts";

interface SplitInput {
  notes: Note[];
  facts: Item[];
  activity: Item[];
  recentSince: number;
  frame: { leastStatus: Size; status: Size };
  light: boolean;
}

/** The share that Status and the activity up to an urgency ask for. Counting stops once it is past `most`. */
function demand(
  { activity, recentSince, frame }: SplitInput,
  urgency: number,
  most: number,
  { layout, budget }: Selection,
): number {
  const alone = new Selection(layout, budget, frame.leastStatus);
  for (const item of activity.filter((one) => urgencyOf(one, recentSince) <= urgency)) {
    if (alone.used > most) break;
    if (!isMessage(item) || item.claim === undefined) alone.take(item, "whole", Number.POSITIVE_INFINITY);
    else alone.reserve(estimate(item.claim));
  }
  return alone.used;
}

const inSteps = (share: number): number => Math.ceil(share / TUNING.earlierStep) * TUNING.earlierStep;

/** What the facts leave of the `free` room, so that they cannot shut out corrections, working context and today's messages. */
export const besideFacts = (input: SplitInput, free: number, empty: Selection): number =>
  Math.min(inSteps(demand(input, URGENCY.current, TUNING.besideFacts, empty)), TUNING.besideFacts, free / 2);

/**
 * The limit under which all notes may go in whole, and the limit for the best of them when they cannot.
 * `earlier` is the least that Earlier gets, and `empty` holds only the title.
 */
export function stableLimits(
  input: SplitInput,
  earlier: number,
  empty: Selection,
): { forAll: number; forBest: number } {
  const { notes, frame, light } = input;
  const upTo = (urgency: number, most = 1): number => demand(input, urgency, most, empty);
  const corrections = upTo(URGENCY.correction);
  const wanted = light
    ? corrections
    : Math.max(upTo(URGENCY.named), Math.min(upTo(URGENCY.bulk, TUNING.olderActivity), TUNING.olderActivity));
  const most = Math.max(...TUNING.changingShares);
  const facts = light ? 0 : empty.costAlone(input.facts, most);
  const forActivity = TUNING.changingShares.find((step) => step >= wanted + TUNING.inPlay) ?? most;
  const share = Math.min(forActivity + inSteps(earlier + facts), most);

  // Pinned notes are never cut to make room for Slack. With 60,000 tokens pinned in a budget of 80,000, activity gets the rest.
  const pins = notes
    .filter((note) => note.pinned)
    .reduce((sum, note) => sum + empty.cost(note), empty.used + TUNING.besidePins);
  const pinsFit = pins + Math.min(corrections, TUNING.olderActivity) <= 1;
  const besideStatus = 1 - earlier - shareOf(frame.status, empty.budget);
  const forBest = Math.min(Math.max(1 - share, pinsFit ? pins : Math.min(pins, TUNING.overfullPins)), besideStatus);
  return { forBest, forAll: Math.max(forBest, Math.min(1 - wanted - earlier - facts, besideStatus)) };
}
