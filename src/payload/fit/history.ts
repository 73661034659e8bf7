/** Divides the room for messages between the windows and Earlier. Every `room` is a share of the budget. */

import { type Item, isFeedback, isJudged, type Message, threadOf } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import { DAY } from "../../base/time/zone.ts";
import { asKept } from "../history/earlier.ts";
import { estimate, LINE_CHARS, shareOf } from "../size.ts";
import { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";
import { isWorthKeeping, takeWorthiest } from "./worthiest.ts";

export interface HistoryInput {
  /** What may go into Earlier. */
  earlier: Item[];
  /** By an item's id, the ids of those that seem to change a value in it. */
  updates: Map<string, string[]>;
  /** The ids of the messages that suggestions quote. */
  quoted: Set<string>;
  /** The most of the budget for Earlier. */
  share: number;
  /** When these days began. */
  today: number;
  yesterday: number;
}

export interface History {
  /** Earlier, and what is kept of the windows' older messages. */
  chosen: Selection;
  /** The activity that goes in by its urgency. */
  activity: Item[];
  /** The windows' messages that go in only by their worth, as they would be kept. */
  contenders: Item[];
}

/** About what Earlier would take if it had the room. */
function demandOf({ earlier, share }: HistoryInput, { budget }: Selection): number {
  const chars = earlier.filter(isWorthKeeping).reduce((sum, { text }) => sum + text.length + LINE_CHARS, 0);
  return chars === 0 ? 0 : Math.min(share, shareOf(estimate(chars + TUNING.headingChars), budget));
}

/** What Earlier gets however large the notes and the activity are. Pins are not cut for it. `empty` holds only the title. */
export function leastForEarlier(history: HistoryInput, notes: Item[], empty: Selection): number {
  const least = Math.min(TUNING.leastEarlier, demandOf(history, empty));
  const pins = notes.reduce((sum, note) => sum + (note.pinned ? empty.cost(note) : 0), empty.used + TUNING.besidePins);
  return pins < 1 ? Math.min(least, (1 - pins) / 2) : least;
}

/** What the items take, headings included. Counting stops once it is past `most`. */
function costOf(items: Item[], most: number, { layout, budget }: Selection): number {
  const alone = new Selection(layout, budget);
  for (const item of items) if (alone.used <= most) alone.take(item, "whole", Number.POSITIVE_INFINITY);
  return alone.used;
}

function withParents(some: Message[], all: Message[]): Message[] {
  const ids = new Set(some.flatMap((message) => [message.id, threadOf(message)]));
  return all.filter(({ id }) => ids.has(id));
}

/**
 * The most of the windows that can stay whole in `room`: all of them; the last two days with what the config puts first;
 * the 24 hours up to the newest message; or today. Only the last two may take most of the budget from what is older.
 */
function wholePart(
  messages: Message[],
  history: HistoryInput,
  room: number,
  least: number,
  empty: Selection,
): Message[] | undefined {
  const since = (start: number) => messages.filter(({ time = 0 }) => time >= start);
  const first = messages.filter(
    ({ time = 0, medium, waits }) => time >= history.yesterday || (medium === "chat" && !waits),
  );
  // The clock plays no part, as the same messages must give the same payload all day.
  const newest = messages.reduce((last, { time = 0 }) => Math.max(last, time), 0);
  const most = room - least;
  const fair = Math.min(most, TUNING.wholeWindows);
  const choices: [Message[], number][] = [
    [messages, Math.max(fair, room - demandOf(history, empty))],
    [first, fair],
    [since(Math.max(history.yesterday, newest - DAY)), most],
    [since(history.today), most],
  ];
  return choices
    .map(([part, limit]) => ({ part: withParents(part, messages), limit }))
    .find(({ part, limit }) => costOf(part, limit, empty) <= limit)?.part;
}

/** `free` is what the notes and Status leave, and `least` what Earlier gets in any case. */
export function chooseHistory(
  history: HistoryInput,
  activity: Item[],
  free: number,
  least: number,
  empty: Selection,
): History {
  const messages = activity.filter(isJudged);
  const others = activity.filter((item) => !isJudged(item));
  // Bulk mail waits for all else.
  const wanted = others.filter(({ priority = 0 }) => priority >= 0);
  const room = free - Math.min(free / 2, costOf(wanted, free, empty));
  const whole = wholePart(messages, history, room, least, empty);
  const isWhole = new Set(whole);
  const contenders = messages.filter((message) => !isWhole.has(message)).map(asKept);

  // It moves in steps, and leaves the day some room to begin with, so that few new messages change Earlier.
  const [todays, settled] = partition(whole ?? [], ({ time = 0 }) => time >= history.today);
  const taken = whole
    ? costOf(settled, room, empty) + Math.max(TUNING.historyStep, costOf(todays, room, empty))
    : room / 2;
  const limit = Math.max(least, Math.floor((room - taken) / TUNING.historyStep) * TUNING.historyStep);

  const chosen = new Selection(empty.layout, empty.budget);
  const pool = { ...history, items: [...history.earlier, ...contenders] };
  // Lessons go first, and so does what may take back a message that a suggestion quotes.
  const isUrgent = (item: Item): boolean =>
    isFeedback(item) || (isJudged(item) && history.quoted.has(item.id) && item.verdict.followUps.length > 0);
  const first = takeWorthiest(chosen, pool.items.filter(isUrgent), pool, Math.max(least, limit / 2));
  const needed = new Set([...first, ...takeWorthiest(chosen, pool.items, pool, limit)]);

  const isChosen = new Set([...chosen.forms.keys()].map(({ id }) => id));
  // When not even today fits, its newest messages get the half of the room that worth does not.
  const newest =
    whole ??
    withParents(
      messages.filter(({ time = 0 }) => time >= history.today),
      messages,
    );
  const rest = [...others, ...newest.filter(({ id }) => !isChosen.has(id))];
  return { chosen, contenders, activity: rest.map((item) => (needed.has(item.id) ? { ...item, pinned: true } : item)) };
}
