import type { Collected } from "../base/collected.ts";
import type { Note } from "../base/item.ts";
import {
  type Item,
  isEvent,
  isFact,
  isFeedback,
  isFromAnyone,
  isJudged,
  isMessage,
  isNote,
  isStable,
} from "../base/item.ts";
import { partition } from "../base/maps.ts";
import { compareText } from "../base/text/strings.ts";
import { DAY, localDate, windowStart } from "../base/time/zone.ts";
import { type Catalogue, catalogueOf } from "./catalogue.ts";
import { applyCorrections } from "./corrections/index.ts";
import { withMessagesLabelled } from "./external.ts";
import { overtakenBy, withFactsSaidOnce } from "./facts.ts";
import { withEarlierPrepared } from "./history/earlier.ts";
import { updatesOf } from "./history/updates.ts";
import { changingOnce } from "./identical.ts";
import { withLongTurnsCut } from "./long-turns.ts";
import { briefingFor, withNotesNamed } from "./meetings/briefing.ts";
import type { Omission } from "./omissions.ts";
import { isByHand } from "./rank.ts";
import type { Request } from "./request.ts";
import { suggestByFacts } from "./suggestions/by-facts.ts";
import { suggestByFeedback } from "./suggestions/by-feedback.ts";
import { suggestByValues } from "./suggestions/by-values.ts";
import { beyondCap, isSettled, linesOfSuggestions, restsOnFact } from "./suggestions/lines.ts";
import { tasksIn } from "./tasks.ts";
import { changesIn } from "./values/changes.ts";
import type { Said } from "./values/said.ts";
import { saidIn } from "./values/said.ts";

/** Of a huge file, only the ends are searched for the names of notes. No budget shows more of it. */
const SEARCHED_CHARS = 400_000;
const bothEnds = (text: string): string =>
  text.length > 2 * SEARCHED_CHARS ? `${text.slice(0, SEARCHED_CHARS)}\n${text.slice(-SEARCHED_CHARS)}` : text;

/** The tokenizer's vocabulary is a ready list of everyday words, in many languages. */
const everydayTest =
  (layout: Request["layout"]) =>
  (word: string): boolean =>
    layout.text(` ${word}`).size.tokens === 1;

const wasEditedBetween = ({ signals }: Note, since: number, until: number): boolean =>
  signals?.edits.some((edit) => edit[0] >= since && edit[0] < until && isByHand(edit)) ?? false;

/** The notes that working context, daily notes, conversations or the last week of Slack name. */
function namedNotes(activity: Item[], { findNamed }: Catalogue, { layout, now, zone }: Request): Note[] {
  const since = windowStart(now, 7 * 24, zone);
  const isRecent = (item: Item): boolean =>
    isMessage(item)
      ? item.medium !== "inbox" && (item.time ?? since) >= since && !item.waits
      : item.section === "Working context" || item.section === "Daily notes";
  return findNamed(
    activity.filter(isRecent).map((item) => bothEnds(item.text)),
    everydayTest(layout),
  );
}

/** A run of messages that are nearly the same is shown by its examples. */
const isInRun = (item: Item): boolean => isMessage(item) && item.verdict?.flaw === "alike";

/** The suggestions of facts, of feedback and of changed values, by the id of each one's line. */
function suggest(collected: Collected, items: Item[], changes: Said[], request: Request) {
  const { now, zone, suggestionRecords: records, valueTables, layout } = request;
  const options = { now, zone, records, valueTables, isEveryday: everydayTest(layout) };
  const background = saidIn(items).filter(({ item }) => item.section === "Earlier" && !isFromAnyone(item));
  const byValues = suggestByValues(
    { items, changes: changes.filter(({ item }) => !isFromAnyone(item)), background },
    options,
  );
  const overtaken = overtakenBy(collected.items.filter(isFact));
  const all = [
    ...suggestByFacts(items, options),
    ...suggestByFeedback(items, options),
    ...byValues.suggestions.filter(({ message }) => !overtaken.has(message.key)),
  ];
  return { byLine: linesOfSuggestions(all, collected.decided ?? [], zone), records: byValues.records };
}

/** All that is known before anything is chosen. */
export function prepare(collected: Collected, request: Request) {
  const { now, zone, light, taskDays } = request;
  const tasks = tasksIn(collected.items.filter(isNote), localDate(now, zone), taskDays);
  const midnight = windowStart(now, 0, zone);
  const [inRuns, others] = partition(
    collected.items.filter((item) => !(isFact(item) && item.ending)),
    isInRun,
  );
  const items = withEarlierPrepared(others, request.history.dailyNotesSince, midnight);
  const changes = saidIn(items).filter(
    ({ item, text }) => item.verdict?.grounds.changesValue ?? changesIn(text).length > 0,
  );
  const { byLine, records } = suggest(collected, items, changes, request);
  const lines = [...byLine.values()].map(({ item }) => item);
  const corrected = applyCorrections({ ...collected, items: [...items, ...lines, ...tasks] });

  const isOver = (item: Item): boolean => isSettled(item, byLine.get(item.id)?.suggestion, zone);
  const open = corrected.items.filter((item) => byLine.has(item.id) && !isOver(item));
  const capped = beyondCap(open, request.budget.tokens);
  const isCapped = new Set(capped.map(({ id }) => id));
  const fromToday = ({ time = 0 }: Note): number => Math.abs(time - midnight);
  const unshown = corrected.items
    .filter(isNote)
    .filter(({ listedOnly }) => listedOnly)
    .sort((a, b) => fromToday(a) - fromToday(b) || compareText(a.id, b.id));
  const [injected, listed] = partition(unshown, ({ listedOnly }) => listedOnly === "runtime");
  const showable = withLongTurnsCut(withMessagesLabelled(corrected.items), request.budget).filter(
    (item) => !(isNote(item) && item.listedOnly) && !isOver(item) && !isCapped.has(item.id),
  );
  const [standing, shown] = partition(
    withFactsSaidOnce(showable, collected),
    (item) => isFact(item) || restsOnFact(item),
  );

  const catalogue = catalogueOf(
    shown.filter(isNote).filter(({ section }) => isStable(section)),
    light,
  );
  const { notes, likeliest, duplicates, ranks } = catalogue;
  const briefing = briefingFor(shown.filter(isEvent), catalogue, everydayTest(request.layout));
  const facts = standing.map((item) => (isFact(item) && briefing.isNeeded(item) ? { ...item, priority: 1 } : item));
  const changing = changingOnce(
    shown
      .filter((item) => !isStable(item.section) && (item.section !== "Earlier" || !light || isFeedback(item)))
      .map((item) => (isEvent(item) ? withNotesNamed(item, briefing.notes.get(item)) : item)),
    light,
  );
  const [earlier, activity] = partition(changing.items, ({ section }) => section === "Earlier");
  const recentSince = windowStart(now, 48, zone);
  const skipped = [
    ...corrected.skipped,
    ...capped,
    ...inRuns
      .filter(({ section }) => section !== "Earlier")
      .map(({ id, section }) => ({ id, section, reason: "alike" })),
    ...[...duplicates, ...changing.duplicates].map(({ id, section }) => ({ id, section, reason: "duplicate" })),
  ];
  return {
    choices: {
      notes,
      likeliest,
      facts,
      activity,
      recentSince,
      history: {
        earlier,
        updates: updatesOf([...earlier, ...activity.filter(isJudged)], changes),
        quoted: new Set(activity.flatMap((item) => (item.kind === "suggestion" && item.quotes?.id) || [])),
        share: request.history.share,
        today: midnight,
        yesterday: windowStart(now, 24, zone),
      },
      // An entry that is past its window has given way to the review's line.
      corrections: [...new Map([...items, ...activity].filter(isFeedback).map((entry) => [entry.id, entry])).values()],
      listed,
      twinOf: catalogue.twinOf,
      named: [...new Set([...[...briefing.notes.values()].flat(), ...namedNotes(activity, catalogue, request)])],
      // A pinned clock can lie before a file's time, which then does not count.
      edited: notes.filter((note) => wasEditedBetween(note, recentSince, now + DAY)),
    },
    ranks,
    suggestions: { standing: open.flatMap(({ id }) => byLine.get(id)?.suggestion ?? []), records },
    items: [...notes, ...facts, ...activity, ...earlier, ...unshown],
    injected: injected.map(({ title }) => title),
    skipped: skipped.map((skip): Omission => ({ ...skip, kept: "none" })),
    stale: corrected.stale,
    warnings: corrected.warnings.toSorted((a, b) => compareText(`${a.source}\n${a.path}`, `${b.source}\n${b.path}`)),
  };
}
