import { type Collected, type Item, isStable, titleOf } from "../base/item.ts";
import { compareText } from "../base/text/strings.ts";
import { DAY, localDate, windowStart } from "../base/time/zone.ts";
import { type Catalogue, catalogueOf } from "./catalogue.ts";
import { applyCorrections } from "./corrections/index.ts";
import { byWorth, olderDailyNotes, updatesOf, withShortlist } from "./earlier.ts";
import type { Omission } from "./omissions.ts";
import { isByHand } from "./rank.ts";
import type { Request } from "./request.ts";
import { tasksIn } from "./tasks.ts";
import { pairsOfDoubts } from "./updates/doubted.ts";
import { pairsOfFindings } from "./updates/findings.ts";
import { beyondCap, isSettled, itemsOfPairs } from "./updates/outdated.ts";
import { findPairs } from "./updates/pairs.ts";
import { changesSaidIn, saidIn } from "./updates/said.ts";

/** Of a huge file, only the ends are searched for the names of notes. No budget shows more of it. */
const SEARCHED_CHARS = 400_000;
const bothEnds = (text: string): string =>
  text.length > 2 * SEARCHED_CHARS ? `${text.slice(0, SEARCHED_CHARS)}\n${text.slice(-SEARCHED_CHARS)}` : text;

/** The tokenizer's vocabulary is a ready list of everyday words, in many languages. */
const everydayTest =
  (layout: Request["layout"]) =>
  (word: string): boolean =>
    layout.text(` ${word}`).size.tokens === 1;

const wasEditedBetween = ({ signals }: Item, since: number, until: number): boolean =>
  signals?.edits.some((edit) => edit[0] >= since && edit[0] < until && isByHand(edit)) ?? false;

/** The notes that working context, daily notes, conversations or the last week of Slack name. */
function namedNotes(activity: Item[], { findNamed }: Catalogue, { layout, now, zone }: Request): Item[] {
  const since = windowStart(now, 7 * 24, zone);
  const isRecent = ({ section, time = since, waits }: Item): boolean =>
    section === "Working context" ||
    section === "Daily notes" ||
    ((section === "Slack" || section === "Conversations") && time >= since && !waits);
  return findNamed(
    activity.filter(isRecent).map((item) => bothEnds(item.text)),
    everydayTest(layout),
  );
}

/** The items with the old daily notes and the pairs added, and of Earlier only those that have a chance. */
function withHistory(collected: Collected, request: Request) {
  const { now, zone, budget, history, pairRecords, valueTables } = request;
  const days = olderDailyNotes(collected.items, history.dailyNotesSince, windowStart(now, 0, zone));
  const items = withShortlist([...collected.items, ...days], history.share * budget.tokens);
  const changes = changesSaidIn(items);
  const background = saidIn(
    items.filter(({ section }) => section === "Earlier"),
    items,
  );
  const options = {
    now,
    zone,
    records: pairRecords,
    valueTables,
    isEveryday: everydayTest(request.layout),
  };
  const matched = findPairs({ items, changes, background }, options);
  const found = pairsOfFindings(collected, options);
  const pairs = itemsOfPairs(
    [...found.pairs, ...pairsOfDoubts(items, options), ...matched.pairs],
    collected.review?.decided ?? [],
    zone,
  );
  const pairItems = [...pairs.values()].map(({ item }) => item);
  return { items: [...items, ...pairItems], changes, pairs, records: matched.records, mended: found.mended };
}

/** All that is known before anything is chosen. */
export function prepare(collected: Collected, request: Request) {
  const { now, zone, light, taskDays } = request;
  const tasks = tasksIn(collected.items, localDate(now, zone), taskDays);
  const { items, changes, pairs, records, mended } = withHistory(collected, request);
  const corrected = applyCorrections({ ...collected, items: [...items, ...tasks] });
  const isOver = (item: Item): boolean =>
    item.section === "Possibly outdated" && isSettled(item, pairs.get(item.id)?.pair, zone);
  const open = corrected.items.filter((item) => pairs.has(item.id) && !isOver(item));
  const capped = beyondCap(open, request.budget.tokens);
  const isCapped = new Set(capped.map(({ id }) => id));
  const shown = corrected.items.filter((item) => !item.listedOnly && !isOver(item) && !isCapped.has(item.id));
  const earlier = shown
    .filter(({ section, origin }) => section === "Earlier" && (!light || origin === "Feedback"))
    .sort(byWorth);
  const stable = shown.filter((item) => isStable(item.section));
  const catalogue = catalogueOf(stable, light);
  const { notes, likeliest, duplicates, ranks } = catalogue;
  const activity = shown.filter((item) => !isStable(item.section) && item.section !== "Earlier");
  const unshown = corrected.items
    .filter((item) => item.listedOnly && item.listedOnly !== "update")
    .sort((a, b) => (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id));
  const recentSince = windowStart(now, 48, zone);
  const skipped = [
    ...corrected.skipped,
    ...capped,
    ...duplicates.map(({ id, section }) => ({ id, section, reason: "duplicate" })),
  ];
  return {
    choices: {
      notes,
      likeliest,
      activity,
      recentSince,
      earlier: {
        items: earlier,
        updates: updatesOf(earlier, changes),
        share: request.history.share,
        midnight: windowStart(now, 0, zone),
      },
      listed: unshown.filter((item) => item.listedOnly !== "runtime"),
      named: namedNotes(activity, catalogue, request),
      // A pinned clock can lie before a file's time, which then does not count.
      edited: notes.filter((note) => wasEditedBetween(note, recentSince, now + DAY)),
    },
    ranks,
    outdated: { pairs: open.flatMap(({ id }) => pairs.get(id)?.pair ?? []), records, mended },
    items: [...notes, ...activity, ...earlier, ...unshown],
    injected: unshown.filter((item) => item.listedOnly === "runtime").map(titleOf),
    skipped: skipped.map((skip): Omission => ({ ...skip, kept: "none" })),
    stale: corrected.stale,
    warnings: corrected.warnings.toSorted((a, b) => compareText(`${a.source}\n${a.path}`, `${b.source}\n${b.path}`)),
  };
}
