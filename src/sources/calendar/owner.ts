/** Whose calendar it is. Nothing in ICS says so, and only that tells what the user declined. */

import { groupBy } from "../../base/maps.ts";
import type { Entry } from "./ics.ts";

/** Below these, someone else may just as well be in the most meetings. */
const LEAST = { meetings: 3, share: 0.8 };

export interface Owner {
  addresses: string[];
  /** The one of them that is not certain. */
  guess?: string;
}

/** `known` has the addresses that are the user's for certain. Without one, it is whoever alone is in the most meetings. */
export function ownerOf(entries: Entry[], known: string[]): Owner {
  const meetings = [...groupBy(entries, ({ uid }) => uid).values()]
    .map((own) => new Set(own.flatMap(({ people }) => people.flatMap(({ address }) => address ?? []))))
    .filter(({ size }) => size > 1);
  const attendances = groupBy(
    meetings.flatMap((addresses) => [...addresses]),
    (address) => address,
  );
  if (known.some((address) => attendances.has(address))) return { addresses: known };
  const [first = [], second = []] = [...attendances.values()].sort((a, b) => b.length - a.length);
  const isPlain =
    first.length > second.length && first.length >= Math.max(LEAST.meetings, LEAST.share * meetings.length);
  return isPlain ? { addresses: [...known, ...first.slice(0, 1)], guess: first[0] } : { addresses: known };
}
