import { groupBy } from "../../base/maps.ts";
import { type Entry, isWithdrawal } from "./entry.ts";

/** An id that `feedback-log` drew at random. No two logs share one. */
const RANDOM_ID = /^fb_[\da-f]{10}$/;

export const isRandomId = (id: string): boolean => RANDOM_ID.test(id);

/** The entries of several logs, oldest first. An entry with no date comes right after the one above it in its log. */
export function inTimeOrder<Kind extends Entry>(logs: Kind[][]): Kind[] {
  const timed = logs.flatMap((log) => {
    let time = 0;
    return log.map((entry) => {
      time = entry.time ?? time;
      return { entry, time };
    });
  });
  return timed.sort((a, b) => a.time - b.time).map(({ entry }) => entry);
}

/**
 * For each entry with `supersedes`, the entry that it retires. Ids belong to their log, as other tools count from 1 in each.
 * Only a random id can name an entry in another. `entries` are in time order.
 */
export function retirements<Kind extends Entry>(entries: Kind[]): Map<Kind, Kind> {
  const wanted = new Set(entries.flatMap(({ supersedes }) => supersedes ?? []));
  const named = groupBy(
    entries.filter(({ id }) => wanted.has(id)),
    ({ id }) => id,
  );
  const seen = new Set<Kind>();
  const retired = new Map<Kind, Kind>();
  for (const entry of entries) {
    const all = named.get(entry.supersedes ?? "")?.filter((other) => other !== entry) ?? [];
    const own = all.filter(({ log }) => log === entry.log);
    const candidates = own.length > 0 || !isRandomId(entry.supersedes ?? "") ? own : all;
    // A wrong clock can date an entry before the one that it retires, but two entries cannot retire each other.
    const target =
      candidates.findLast((other) => seen.has(other)) ?? candidates.find((other) => other.supersedes !== entry.id);
    if (target) retired.set(entry, target);
    if (wanted.has(entry.id)) seen.add(entry);
  }
  // An entry that was taken back retires nothing. Newest first, as a withdrawal can be taken back too.
  for (const entry of [...retired.keys()].reverse()) {
    const target = retired.get(entry);
    if (target && isWithdrawal(entry)) retired.delete(target);
  }
  return retired;
}

/** The entries that no other has retired, oldest first. */
export function inForce<Kind extends Entry>(logs: Kind[][]): Kind[] {
  const entries = inTimeOrder(logs);
  const retired = new Set(retirements(entries).values());
  return entries.filter((entry) => !retired.has(entry));
}

/** The entries that an agent sees. One that it does not see still takes away the entry that it retires. */
export function withoutUnseen(entries: Entry[], isSeen: (entry: Entry) => boolean): Entry[] {
  const retired = new Set([...retirements(entries)].flatMap(([by, entry]) => (isSeen(by) ? [] : [entry])));
  return entries.filter((entry) => isSeen(entry) && !retired.has(entry));
}
