/** Divides the room for messages between the windows and Earlier. All rooms are shares of the budget. */

import { type Item, isFeedback, isJudged, type JudgedMessage, threadOf } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import { DAY } from "../../base/time/zone.ts";
import { asKept } from "../history/earlier.ts";
import { estimate, LINE_CHARS, shareOf } from "../size.ts";
import { Selection } from "./selection.ts";
import { TUNING } from "./tuning.ts";
import { isWorthKeeping, type Pool, takeWorthiest } from "./worthiest.ts";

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

interface Room {
  /** What the stable tier and Status leave. */
  free: number;
  /** Of that, what only whole windows may take from the notes that are still to come. */
  forNotes: number;
  /** What Earlier gets in any case. */
  least: number;
}

export interface History {
  /** Earlier, and what is kept of the windows' older messages. */
  chosen: Selection;
  /** The activity that goes in by its urgency. */
  activity: Item[];
  /** The windows' messages that go in only by their worth, as they would be kept. */
  contenders: Item[];
  pool: Pool;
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

/** Some of the messages, with what they answer and what follows that up. */
function withCompany(some: JudgedMessage[], all: JudgedMessage[]): JudgedMessage[] {
  const ids = new Set(some.flatMap((message) => [message.id, threadOf(message), message.verdict.question]));
  const followUps = new Set(all.filter(({ id }) => ids.has(id)).flatMap(({ verdict }) => verdict.followUps));
  const members = all.filter(({ id }) => ids.has(id) || followUps.has(id));
  const threads = new Set(members.flatMap((message) => [message.id, threadOf(message)]));
  return all.filter(({ id }) => threads.has(id));
}

const since = (start: number, messages: JudgedMessage[]): JudgedMessage[] =>
  messages.filter(({ time = 0 }) => time >= start);

/**
 * The most of the windows that can stay whole: all of them; the last two days with what the config puts first; the 24 hours
 * up to the newest message; or today. Only the last two may take most of the budget from what is older.
 */
function wholePart(
  messages: JudgedMessage[],
  history: HistoryInput,
  { spare, fair, least }: { spare: number; fair: number; least: number },
  empty: Selection,
): JudgedMessage[] | undefined {
  const first = messages.filter(
    ({ time = 0, medium, waits }) => time >= history.yesterday || (medium === "chat" && !waits),
  );
  // The clock plays no part, as the same messages must give the same payload all day.
  const newest = messages.reduce((last, { time = 0 }) => Math.max(last, time), 0);
  const choices: [JudgedMessage[], number][] = [
    [messages, Math.max(Math.min(spare - least, TUNING.wholeWindows), spare - demandOf(history, empty))],
    [first, Math.min(fair - least, TUNING.wholeWindows)],
    [since(Math.max(history.yesterday, newest - DAY), messages), fair - least],
    [since(history.today, messages), fair - least],
  ];
  for (const [some, limit] of choices) {
    const part = withCompany(some, messages);
    if (empty.costAlone(part, limit) <= limit) return part;
  }
  return undefined;
}

/** What the whole part leaves of `room`. It moves in steps, and the day has some to begin with, so that few messages change Earlier. */
function roomBeside(whole: JudgedMessage[] | undefined, room: number, today: number, empty: Selection): number {
  const [todays, settled] = partition(whole ?? [], ({ time = 0 }) => time >= today);
  const taken = empty.costAlone(settled, room) + Math.max(TUNING.historyStep, empty.costAlone(todays, room));
  // When not even today fits, its newest messages get one half, and worth decides on the other.
  const left = whole ? room - taken : room / 2;
  return Math.floor(left / TUNING.historyStep) * TUNING.historyStep;
}

export function chooseHistory(history: HistoryInput, activity: Item[], room: Room, empty: Selection): History {
  const { free, forNotes, least } = room;
  const messages = activity.filter(isJudged);
  const others = activity.filter((item) => !isJudged(item));
  // Bulk mail waits for all else. The other activity comes before Earlier, but leaves the windows half of the room.
  const wanted = others.filter(({ priority = 0 }) => priority >= 0);
  const spare = free - empty.costAlone(wanted, free);
  const fair = Math.max(spare, free / 2);
  const whole = wholePart(messages, history, { spare, fair, least }, empty);
  const isWhole = new Set(whole);
  const contenders = messages.filter((message) => !isWhole.has(message)).map(asKept);
  const shared = (contenders.length > 0 ? fair : spare) - forNotes;
  const limit = Math.max(least, roomBeside(whole, shared, history.today, empty));

  const chosen = new Selection(empty.layout, empty.budget);
  const pool = { ...history, items: [...history.earlier, ...contenders] };
  // Lessons go first, and so does what may take back a message that a suggestion quotes.
  const isUrgent = (item: Item): boolean =>
    isFeedback(item) || (isJudged(item) && history.quoted.has(item.id) && item.verdict.followUps.length > 0);
  const needed = new Set([
    ...takeWorthiest(chosen, pool.items.filter(isUrgent), pool, Math.max(least, limit / 2)),
    ...takeWorthiest(chosen, pool.items, pool, limit),
  ]);

  const isChosen = new Set([...chosen.forms.keys()].map(({ id }) => id));
  const newest = whole ?? withCompany(since(history.today, messages), messages);
  const rest = [...others, ...newest.filter(({ id }) => !isChosen.has(id))];
  return {
    chosen,
    contenders,
    pool,
    activity: rest.map((item) => (needed.has(item.id) ? { ...item, pinned: true } : item)),
  };
}
