/** Keeps a short list of the archived messages that are most worth keeping, so that a compile need not read the archives. */

import { compareText } from "../../base/text/strings.ts";
import { CHARS_PER_TOKEN, LINE_CHARS } from "../../payload/earlier.ts";
import { SEARCHED_CHARS } from "../../payload/values/changes.ts";
import { judgeMessage } from "../../payload/worth.ts";
import type { AgentArchive, ToItem } from "./agent-archive.ts";
import { type ArchivedMessage, lastActivity, messagesOf, type Post, timeOf } from "./post.ts";

/** The newest messages that change a value are kept whatever their worth, as a note or an older message may need them. */
const MOST_CHANGES = 1500;
/** The list holds this much more than is wanted, so that messages can leave it for long before all must be read again. */
const RESERVE = 1.4;
/** A longer message is a paste or a log. */
const LONGEST = 8000;

export interface Wanted {
  /** Messages from `since` count, in threads that have none from `before` to `until`. */
  since: number;
  before: number;
  until: number | null;
  /** The most that Earlier can hold. */
  tokens: number;
}

export interface Kept {
  /** Its archive's name, and its week. */
  place: string;
  message: ArchivedMessage;
  parent?: ArchivedMessage;
  worth: number;
  changes: boolean;
  /** It is too long to be shown, and is kept for the change at its start. */
  isCut?: true;
}

/** `kept` has every message that is worth more than `floor.worth`, and every change after `floor.time`. */
export interface Shortlist {
  /** For each place: its file's stamp, its last activity, what its part of the list depends on, and what was wrong with it. */
  weeks: Record<string, { stamp: string; latest: number; key: string; faults: string[] }>;
  kept: Kept[];
  floor: { worth: number; time: number };
}

const EMPTY: Shortlist = { weeks: {}, kept: [], floor: { worth: -Number.MAX_VALUE, time: 0 } };

const bare = ({ ts, author, text, external }: ArchivedMessage): ArchivedMessage => ({ ts, author, text, external });

function judgeThread(post: Post, place: string, toItem: ToItem, { since, before, until }: Wanted): Kept[] {
  const messages = messagesOf(post).filter(({ ts }) => until === null || timeOf(ts) <= until);
  if (post.broadcast || timeOf(messages.at(-1)?.ts) >= before) return [];
  return messages.flatMap((message): Kept[] => {
    const { ts, text, bot, pinned, reactions } = message;
    const isReply = message !== post;
    if (timeOf(ts) < since || message.echo || (!isReply && post.deleted)) return [];
    const parentChars = isReply ? post.text.length : undefined;
    const replies = messages.filter((other) => other !== post && !other.bot).length;
    const judged = judgeMessage(toItem(message), { time: timeOf(ts), bot, pinned, reactions, replies, parentChars });
    if (text.length > LONGEST)
      return judged.changes
        ? [
            {
              place,
              changes: true,
              worth: -Number.MAX_VALUE,
              message: { ...bare(message), text: text.slice(0, SEARCHED_CHARS) },
              isCut: true,
            },
          ]
        : [];
    return [{ ...judged, place, message: bare(message), parent: isReply ? bare(post) : undefined }];
  });
}

const isAbove = ({ worth, changes, message }: Kept, floor: Shortlist["floor"]): boolean =>
  worth > floor.worth || (changes && timeOf(message.ts) > floor.time);

/** The floor that leaves `times` as much as is wanted. It is that of an empty list where there is less than that. */
function floorFor(kept: Kept[], { tokens }: Wanted, times: number): Shortlist["floor"] {
  let room = times * tokens * CHARS_PER_TOKEN;
  const beyond = kept
    .toSorted((a, b) => b.worth - a.worth)
    .find(({ message }) => {
      const isFull = room <= 0;
      room -= message.text.length + LINE_CHARS;
      return isFull;
    });
  const changeTimes = kept.filter(({ changes }) => changes).map(({ message }) => timeOf(message.ts));
  return {
    worth: beyond?.worth ?? EMPTY.floor.worth,
    time: changeTimes.sort((a, b) => b - a)[Math.round(times * MOST_CHANGES)] ?? EMPTY.floor.time,
  };
}

function trimmed(list: Shortlist, wanted: Wanted): Shortlist {
  const { worth, time } = floorFor(list.kept, wanted, RESERVE);
  const floor = { worth: Math.max(worth, list.floor.worth), time: Math.max(time, list.floor.time) };
  return { ...list, floor, kept: list.kept.filter((kept) => isAbove(kept, floor)) };
}

/** What a week's part of the list depends on besides its file: the bounds that cut through it. */
function keyOf(week: string, latest: number, { since, before, until }: Wanted): string {
  if (latest < since) return "expired";
  return JSON.stringify([Date.parse(week) < since && since, latest >= before && [before, until]]);
}

/** Reads the weeks that have changed, or that a moving bound cuts through. Gives `old` itself when there are none. */
function refreshed(old: Shortlist, archives: AgentArchive[], wanted: Wanted): Shortlist {
  const weeks = archives.flatMap(({ name, archive, toItem }) =>
    archive
      .weeks()
      .filter((week) => Date.parse(week) < wanted.before)
      .map((week) => ({ archive, toItem, week, place: `${name}/${week}`, stamp: archive.stampOf(week) })),
  );
  let list: Shortlist = { weeks: {}, kept: [], floor: old.floor };
  for (const { archive, week, place, stamp } of weeks) {
    const known = old.weeks[place];
    if (known?.stamp !== stamp || known.key !== keyOf(week, known.latest, wanted)) continue;
    list.weeks[place] = known;
    for (const fault of known.faults) archive.faults.add(fault);
  }
  const changed = weeks.filter(({ place }) => !list.weeks[place]).sort((a, b) => compareText(b.week, a.week));
  if (changed.length === 0 && weeks.length === Object.keys(old.weeks).length) return old;

  list.kept = old.kept.filter(({ place }) => list.weeks[place]);
  for (const { archive, toItem, week, place, stamp } of changed) {
    const posts = archive.read(week);
    const latest = posts.reduce((most, post) => Math.max(most, lastActivity(post)), 0);
    const faults = [...archive.faults].filter((fault) => fault.includes(`${week}.jsonl`));
    list.weeks[place] = { stamp, latest, key: keyOf(week, latest, wanted), faults };
    const fresh = posts
      .flatMap((post) => judgeThread(post, place, toItem, wanted))
      .filter((kept) => isAbove(kept, list.floor));
    if (fresh.length > 0) list = trimmed({ ...list, kept: [...list.kept, ...fresh] }, wanted);
  }
  return list;
}

/** The best messages of these archives, and the list to pass in next time. The result is the same with any `old`, or none. */
export function bestOf(archives: AgentArchive[], wanted: Wanted, old = EMPTY): { best: Kept[]; list: Shortlist } {
  const list = refreshed(old, archives, wanted);
  const floor = floorFor(list.kept, wanted, 1);
  const hasRunShort = floor.worth < list.floor.worth || floor.time < list.floor.time;
  if (hasRunShort && old !== EMPTY) return bestOf(archives, wanted);
  return { best: list.kept.filter((kept) => isAbove(kept, floor)), list };
}
