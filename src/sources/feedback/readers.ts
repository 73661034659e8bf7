/** A correction goes to the agents that see the note which it corrects, and so does every later word on that fact. */

import { PERSONAL } from "../../base/audience.ts";
import type { Note } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Agent } from "../../config/schema.ts";
import type { Aim } from "./aim.ts";
import { type Entry, isWithdrawal } from "./entry.ts";
import { historiesOf } from "./history.ts";
import { cameFromSomewherePrivate, type NoteReaders, type Team } from "./sharing.ts";

interface Lookups {
  aimOf(entry: Entry): Aim;
  notesOf(agent: Agent): Note[];
  team: Team;
  zone: string;
}

/** `entries` are those of all logs, in time order. */
export function noteReadersOf(entries: Entry[], { aimOf, notesOf, team, zone }: Lookups): Map<Entry, NoteReaders> {
  const readers = new Map<Entry, NoteReaders>();
  const { facts, corrections } = historiesOf(entries, { aimOf, audienceOf: () => PERSONAL, zone });
  if (facts.length === 0) return readers;
  const copies = groupBy(
    team.agents.flatMap((agent) => notesOf(agent).map((note) => ({ agent, note }))),
    ({ note }) => note.place,
  );
  for (const fact of facts) {
    const targets = fact
      .flatMap((entry) => corrections.get(entry) ?? [])
      .flatMap((one) => [...one.targets, ...one.doubted]);
    const places = [
      ...fact.filter(({ replaces }) => replaces).flatMap((entry) => aimOf(entry).places()),
      ...targets.flatMap(({ notes }) => notes),
    ];
    const seen = [...new Set(places)].flatMap((place) => copies.get(place) ?? []);
    const own = {
      agents: [...new Set(seen.map(({ agent }) => agent.name))],
      isOpen: seen.some(({ note }) => note.audience.isOpen),
    };
    let followsPrivate = false;
    for (const entry of fact) {
      // An entry that names no channel may be repeating what the one before it was told in private.
      followsPrivate = cameFromSomewherePrivate(entry, team) || (followsPrivate && entry.channel === undefined);
      if (!followsPrivate && (entry.replaces || entry.supersedes) && !isWithdrawal(entry)) readers.set(entry, own);
    }
  }
  return readers;
}
