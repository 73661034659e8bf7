/** What an entry's audience owes to the other entries about its fact. */

import type { Note } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import type { Agent } from "../../config/schema.ts";
import type { Aim } from "./aim.ts";
import { type Entry, isWithdrawal } from "./entry.ts";
import type { Histories } from "./history.ts";
import type { NoteReaders } from "./sharing.ts";

interface Lookups {
  aimOf(entry: Entry): Aim;
  notesOf(agent: Agent): Note[];
  agents: Agent[];
}

/** A correction goes to the agents that see the note which it corrects, and so does every later word on that fact. */
export function noteReadersOf(
  { facts, corrections }: Histories,
  { aimOf, notesOf, agents }: Lookups,
): Map<Entry, NoteReaders> {
  const readers = new Map<Entry, NoteReaders>();
  if (facts.length === 0) return readers;
  const copies = groupBy(
    agents.flatMap((agent) => notesOf(agent).map((note) => ({ agent, note }))),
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
    for (const entry of fact) if ((entry.replaces || entry.supersedes) && !isWithdrawal(entry)) readers.set(entry, own);
  }
  return readers;
}

/** The entries that name no channel, and come after a private one on their fact. They may repeat what that one was told. */
export function followersOf(
  { facts, corrections, outdatedBy }: Histories,
  isPrivate: (entry: Entry) => boolean,
): Entry[] {
  const outdatingPrivate = new Set([...outdatedBy].flatMap(([entry, by]) => (isPrivate(entry) ? by : [])));
  return facts.flatMap((fact) => {
    const correction = corrections.get(fact.at(-1) as Entry);
    // A fact can also start by quoting a private entry that corrected nothing.
    let follows = correction !== undefined && outdatingPrivate.has(correction) && !fact.some(isPrivate);
    return fact.filter((entry) => {
      follows = isPrivate(entry) || (follows && entry.channel === undefined);
      return follows && entry.channel === undefined;
    });
  });
}
