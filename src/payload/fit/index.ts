/**
 * Chooses the form of each item, in these phases:
 *
 * 1. Choose what Earlier holds (`earlier.ts`), and split the rest between the tiers, in coarse steps (`split.ts`).
 * 2. Fill the stable tier: pins and MEMORY.md, the best notes in whole, briefs, the map (`stable.ts`).
 * 3. Give the notes that were just edited a little room of their own (`in-play.ts`).
 * 4. Fill the changing tier with activity and the notes that it names, most urgent first (`steps.ts`, `changing.ts`).
 * 5. Give what is left to the next best notes (`in-play.ts`).
 *
 * Only the first phase lets activity affect the stable tier. The same items give the same choice, in whatever order they come.
 */

import type { Item, Note } from "../../base/item.ts";
import { isNote } from "../../base/item.ts";
import type { Layout } from "../layout.ts";
import type { Size } from "../size.ts";
import { takeActivity, takeEssentials } from "./changing.ts";
import { chooseEarlier, type EarlierInput, withUpdatesFirst } from "./earlier.ts";
import { notesInPlay, takeEdited, takeNextBest } from "./in-play.ts";
import { Selection } from "./selection.ts";
import { stableLimits } from "./split.ts";
import type { StableNotes } from "./stable.ts";
import { takeAllNotes, takeBestNotes } from "./stable.ts";
import { planSteps, withinReach } from "./steps.ts";
import { TUNING } from "./tuning.ts";

export interface FitInput extends StableNotes {
  activity: Item[];
  earlier: EarlierInput;
  /** The notes that recent activity names, and those that were just edited. Best first. */
  named: Note[];
  edited: Note[];
  layout: Layout;
  budget: Size;
  /** The title, Status with nothing to report, and Status as it is expected to be. */
  frame: { head: Size; leastStatus: Size; status: Size };
  /** Activity after this time is current. */
  recentSince: number;
  light: boolean;
}

export function fit(input: FitInput): Selection {
  const { listed, layout, budget, frame, recentSince, light } = input;
  const start = (): Selection => new Selection(layout, budget, frame.head);
  const earlier = chooseEarlier(input.earlier, input.notes, input.activity, start());
  const activity = withinReach(withUpdatesFirst(input.activity, earlier, input.earlier), budget);
  const steps = planSteps(start(), activity, recentSince);

  const limits = stableLimits(input, steps, earlier.used, start());
  const selection =
    (light ? undefined : takeAllNotes(start(), input, limits.forAll)) ??
    takeBestNotes(start(), input, limits.forBest, light);
  selection.reserve(frame.status);
  selection.takeTogether([...earlier.forms.keys()], 1);

  const olderDays = listed.filter((item) => item.section === "Daily notes" && !selection.isWhole(item));
  const days = activity.filter(isNote).filter((item) => item.section === "Daily notes");
  selection.addMap(
    { section: "Daily notes", hidden: olderDays, shown: days },
    Math.min(1, selection.used + TUNING.dailyMap),
  );
  if (light) {
    takeEssentials(selection, steps);
    return selection;
  }

  const playing = notesInPlay(selection, input.named, input.edited);
  takeEdited(selection, playing.edited);
  const { named } = playing;
  takeActivity(selection, named.length > 0 ? planSteps(selection, [...activity, ...named], recentSince) : steps);
  takeNextBest(selection, input.notes, playing);
  return selection;
}
