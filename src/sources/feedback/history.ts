/** Joins feedback entries into one history for each fact, in which the newest entry wins. */

import type { Correction } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import type { Sieve } from "../../base/text/sieve.ts";
import { createSieve } from "../../base/text/sieve.ts";
import type { Wording } from "../../base/text/wording.ts";
import { placesOf, readingsOf, wordingOf } from "../../base/text/wording.ts";
import { localDate } from "../../base/time/zone.ts";
import { type Entry, isSpecific } from "./entry.ts";
import { retirements } from "./retired.ts";
import { clausesOf, closestTo, givesOtherValue, restates, statementOf } from "./statements.ts";

export interface Histories {
  /** By the newest entry of each fact. */
  corrections: Map<Entry, Correction>;
  /** For each entry that is out of date in whole or in part, the corrections that make it so. */
  outdatedBy: Map<Entry, Correction[]>;
  /** The entries that `supersedes` named. */
  retired: Set<Entry>;
}

/** An entry, with how it relates to the others. */
interface Link {
  entry: Entry;
  order: number;
  /** The wording of its `replaces`. */
  replaced?: Wording;
  /** The later entry that took its place. */
  next?: Link;
  /** The later entries that replace words of its summary. */
  quotedBy: Link[];
}

function newestOf(link: Link): Link {
  let newest = link;
  while (newest.next) newest = newest.next;
  // Skipping ahead keeps a long history from being walked again and again.
  if (link.next) link.next = newest;
  return newest;
}

/** Makes the history that `later` belongs to the continuation of that of `earlier`. */
function join(earlier: Link, later: Link): void {
  const [a, b] = [newestOf(earlier), newestOf(later)];
  if (a === b) return;
  if (a.order < b.order) a.next = b;
  else b.next = a;
}

/** An entry that retires a correction and gives no other value takes it back, so that the wording before it is true again. */
function takesBack(entry: Entry, { replaces, id }: Entry): boolean {
  return (
    !entry.replaces &&
    replaces !== undefined &&
    !givesOtherValue(entry.summary.replaceAll(` ${id}`, ""), wordingOf(replaces))
  );
}

/** Entries that replace the same words, or one a part of the other's, are about one fact. */
function joinByWording(byWording: Map<Wording, Link[]>, sieve: Sieve): void {
  for (const [wording, links] of byWording) {
    const parts = sieve([Buffer.from(wording)]).filter((part) => wording.includes(part));
    const [first] = links as [Link];
    for (const other of [...links, ...parts.flatMap((part) => byWording.get(part)?.[0] ?? [])]) join(first, other);
  }
}

/** Notes, for each entry, the next one to replace each wording that its summary holds. */
function findQuotations(links: Link[], byWording: Map<Wording, Link[]>, sieve: Sieve): void {
  for (const link of links) {
    const candidates = sieve([Buffer.from(link.entry.summary)]);
    const readings = candidates.length > 0 ? readingsOf(link.entry.summary) : [];
    const held = candidates.filter((wording) => readings.some((reading) => placesOf(wording, reading).length > 0));
    link.quotedBy = held.flatMap((wording) => byWording.get(wording)?.find(({ order }) => order > link.order) ?? []);
    link.quotedBy.sort((a, b) => a.order - b.order);
  }
}

/** Whether a later entry replaces the part of a correction's summary that gave the new value, and not some other remark in it. */
function continues({ entry, replaced }: Link, later: Link): boolean {
  const clauses = clausesOf(entry.summary);
  const answering = closestTo(replaced ?? " ", clauses);
  return closestTo(later.replaced ?? " ", clauses).some((clause) => answering.includes(clause));
}

/** Whether an outdated entry has a clause that nothing replaced, and that the newest entry does not repeat. */
function saysMore({ entry, replaced, quotedBy }: Link, newest: Entry): boolean {
  const clauses = clausesOf(entry.summary);
  const quotations = [replaced, ...quotedBy.map((later) => later.replaced)].filter((wording) => wording !== undefined);
  const touched = quotations.flatMap((wording) => [
    ...closestTo(wording, clauses),
    ...clauses.filter((clause) => wording.includes(clause)),
  ]);
  const withoutNumbers = (wording: Wording): string => wording.replace(/ [^ \p{L}]+(?= )/gu, "");
  const repeated = withoutNumbers(wordingOf(newest.summary));
  return clauses.some((clause) => !touched.includes(clause) && !repeated.includes(withoutNumbers(clause)));
}

/** The wordings that a history has left behind: those that were replaced, and the summaries of its older entries. */
function oldWordings(newest: Link, older: Link[], retired: Set<Entry>): Wording[] {
  const { summary } = newest.entry;
  const summaries = older
    .filter(
      ({ entry }) =>
        isSpecific(entry.summary) && (retired.has(entry) || givesOtherValue(summary, wordingOf(entry.summary))),
    )
    .map(({ entry }) => wordingOf(entry.summary));
  const earlier = [...older.flatMap(({ replaced }) => replaced ?? []), ...summaries];
  const stillOld = [...new Set(earlier)].filter((wording) => !restates(summary, wording));
  return [...new Set([...(newest.replaced ? [newest.replaced] : []), ...stillOld])];
}

/** `entries` are in time order, and their text is redacted. */
export function historiesOf(entries: Entry[], zone: string): Histories {
  const retires = retirements(entries);
  const retired = new Set(retires.values());
  const takenBack = new Set(
    [...retires].filter(([entry, target]) => takesBack(entry, target)).map(([, target]) => target),
  );
  const links = entries.map((entry, order): Link => {
    const replaced = entry.replaces && !takenBack.has(entry) ? wordingOf(entry.replaces) : undefined;
    return { entry, order, replaced, quotedBy: [] };
  });
  const linkOf = new Map(links.map((link) => [link.entry, link]));
  const byWording = groupBy(
    links.filter(({ replaced }) => replaced),
    ({ replaced }) => replaced as Wording,
  );
  const sieve = createSieve(byWording.keys());

  for (const [entry, target] of retires) {
    const [later, earlier] = [linkOf.get(entry), linkOf.get(target)] as [Link, Link];
    later.order = Math.max(later.order, earlier.order + 0.5);
    join(earlier, later);
  }
  joinByWording(byWording, sieve);
  if (byWording.size > 0) findQuotations(links, byWording, sieve);
  for (const link of links.filter(({ replaced, entry }) => replaced || retires.has(entry))) {
    const successor = link.quotedBy.find((later) => continues(link, later));
    if (successor) join(link, successor);
  }

  const histories: Histories = { corrections: new Map(), outdatedBy: new Map(), retired };
  const members = groupBy(
    links.filter(({ next }) => next),
    newestOf,
  );
  for (const newest of links.filter((link) => !link.next && (link.replaced || members.has(link)))) {
    const { id, summary, time } = newest.entry;
    const wordings = oldWordings(newest, members.get(newest) ?? [], retired);
    const day = time === undefined ? undefined : localDate(time, zone);
    const statement = statementOf(summary, wordings[0] ?? " ");
    histories.corrections.set(newest.entry, { id, summary, day, statement, wordings, outdates: [] });
  }
  for (const link of links.filter(({ next, quotedBy }) => next || quotedBy.length > 0)) {
    const { entry } = link;
    for (const newest of new Set([link, ...link.quotedBy].map(newestOf))) {
      const correction = newest === link ? undefined : histories.corrections.get(newest.entry);
      if (!correction) continue;
      remember(histories.outdatedBy, entry, (): Correction[] => []).push(correction);
      const more = !retired.has(entry) && saysMore(link, newest.entry);
      correction.outdates.push({ id: entry.id, summary: wordingOf(entry.summary), saysMore: more });
    }
  }
  return histories;
}
