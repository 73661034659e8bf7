/** Joins feedback entries into one history for each fact, in which the newest entry wins. */

import type { Audience } from "../../base/audience.ts";
import type { Correction, Target } from "../../base/correction.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy, remember } from "../../base/memo.ts";
import type { Sieve } from "../../base/text/sieve.ts";
import { createSieve } from "../../base/text/sieve.ts";
import type { Wording } from "../../base/text/wording.ts";
import { placesOf, readingsOf, wordingOf } from "../../base/text/wording.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Aim } from "./aim.ts";
import { type Entry, isSpecific, isWithdrawal } from "./entry.ts";
import { retirements } from "./retired.ts";
import { clausesOf, closestTo, givesOtherValue, standingOf, statementOf } from "./statements.ts";

export interface Histories {
  /** By the newest entry of each fact. */
  corrections: Map<Entry, Correction>;
  /** For each entry that is out of date in whole or in part, the corrections that make it so. */
  outdatedBy: Map<Entry, Correction[]>;
  /** The entries that `supersedes` named. */
  retired: Set<Entry>;
  /** The entries of each fact, oldest first. */
  facts: Entry[][];
}

/** An entry, with how it relates to the others. */
interface Link {
  entry: Entry;
  order: number;
  aim(): Aim;
  /** The wording of its `replaces`. */
  replaced?: Wording;
  /** The later entry that took its place. */
  next?: Link;
  /** The later entries that replace words of its summary. */
  quotedBy: Link[];
  /** Those that do so, or replace what it replaced, in only some of its notes. */
  exceptions: Link[];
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

/** Acme's terms and Birch's are two facts, whatever their words. */
const isAboutAnother = (earlier: Link, later: Link): boolean =>
  earlier.aim().lines.some((line) => !line.isApplied && later.aim().passesOver(line));

/** "Birch's terms are 60 days", after everyone's became 45. */
const isExceptionTo = (general: Link, later: Link): boolean =>
  isAboutAnother(general, later) &&
  general.aim().lines.some((line) => !line.isApplied && !later.aim().passesOver(line));

/** Two agents can also find the same words each in notes of its own. */
function isSameFact(a: Link, b: Link): boolean {
  const [earlier, later] = a.order < b.order ? [a, b] : [b, a];
  const placesOf = ({ aim }: Link) => aim().lines.flatMap(({ note, isApplied }) => (isApplied ? [] : [note.place]));
  const [before, now] = [new Set(placesOf(earlier)), placesOf(later)];
  const areApart = before.size > 0 && now.length > 0 && !now.some((place) => before.has(place));
  return !areApart && !isAboutAnother(earlier, later);
}

/** Entries that replace the same words in the same place, or one a part of the other's, are about one fact. */
function joinByWording(byWording: Map<Wording, Link[]>, sieve: Sieve): void {
  /** For each wording, the first entry of each of its facts. */
  const facts = new Map<Wording, Link[]>();
  for (const [wording, links] of byWording) {
    const firsts = remember(facts, wording, (): Link[] => []);
    for (const link of links) {
      const same = firsts.filter((first) => isSameFact(first, link));
      for (const first of same) join(first, link);
      if (same.length === 0) firsts.push(link);
    }
  }
  for (const [wording, firsts] of facts) {
    const parts = sieve(wording).filter((part) => part !== wording && wording.includes(part));
    for (const other of parts.flatMap((part) => facts.get(part) ?? []))
      for (const first of firsts) if (isSameFact(first, other)) join(first, other);
  }
}

/** Notes, for each entry, the next one to replace each wording that its summary holds. */
function findQuotations(links: Link[], byWording: Map<Wording, Link[]>, sieve: Sieve): void {
  for (const link of links) {
    const candidates = sieve(link.entry.summary);
    const readings = candidates.length > 0 ? readingsOf(link.entry.summary) : [];
    const held = candidates.filter((wording) => readings.some((reading) => placesOf(wording, reading).length > 0));
    const isNext = (later: Link): boolean => later.order > link.order && !isAboutAnother(link, later);
    link.quotedBy = held.flatMap((wording) => byWording.get(wording)?.find(isNext) ?? []);
    link.quotedBy.sort((a, b) => a.order - b.order);
    if (link.replaced)
      link.exceptions = [...held, link.replaced]
        .flatMap((wording) => byWording.get(wording) ?? [])
        .filter((later) => later.order > link.order && isExceptionTo(link, later));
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

/**
 * The wordings that a history has left behind: those that were replaced, and the summaries of its older entries. Only
 * `replaces` says that an entry gives a new value. Without it, what an older entry replaced may be true again.
 */
function oldWordings(newest: Link, older: Link[], retired: Set<Entry>): Pick<Correction, "targets" | "doubted"> {
  const { summary } = newest.entry;
  const [targets, doubted] = [new Map<string, Target>(), new Map<string, Target>()];
  function add(link: Link, wording: Wording, standing: "outdated" | "doubted" | "restated"): void {
    if (standing === "restated") return;
    // `supersedes` can say that the earlier entry meant the wrong note.
    const aimed = newest.replaced && isAboutAnother(link, newest) ? newest : link;
    const target = aimed.aim().targetFor(wording);
    (standing === "outdated" ? targets : doubted).set(JSON.stringify(target), target);
  }
  if (newest.replaced) add(newest, newest.replaced, "outdated");
  for (const link of isWithdrawal(newest.entry) ? [] : older) {
    const { entry, replaced } = link;
    const own = wordingOf(entry.summary);
    const orDoubted = (standing: ReturnType<typeof standingOf>): typeof standing =>
      standing === "outdated" && !newest.replaced ? "doubted" : standing;
    if (replaced) add(link, replaced, orDoubted(standingOf(replaced, entry.summary, newest.entry)));
    if (!isSpecific(entry.summary) || !(retired.has(entry) || givesOtherValue(summary, own))) continue;
    const standing = standingOf(own, entry.replaces ?? "", newest.entry);
    add(link, own, retired.has(entry) ? standing : orDoubted(standing));
  }
  return { targets: [...targets.values()], doubted: [...doubted.values()] };
}

/** Hands the notes that an exception means over to it, with the wording that the general entry replaced there. */
function handOver(general: Link, exception: Link, corrections: Histories["corrections"]): void {
  const [from, to] = [corrections.get(newestOf(general).entry), corrections.get(newestOf(exception).entry)];
  if (!from || !to || from === to || !general.replaced) return;
  const taken = exception.aim().targetFor(general.replaced);
  const staying = new Set(
    general
      .aim()
      .lines.filter(exception.aim().passesOver)
      .map(({ note }) => note.place),
  );
  for (const target of from.targets)
    target.notes = target.notes.filter((place) => staying.has(place) || !taken.notes.includes(place));
  const standing = standingOf(general.replaced, general.entry.summary, newestOf(exception).entry);
  if (standing !== "restated") to[standing === "outdated" ? "targets" : "doubted"].push(taken);
}

interface Lookups {
  aimOf(entry: Entry): Aim;
  audienceOf(entry: Entry): Audience;
  zone: string;
}

/** `entries` are in time order, and their text is redacted. */
export function historiesOf(entries: Entry[], { aimOf, audienceOf, zone }: Lookups): Histories {
  const retires = retirements(entries);
  const retired = new Set(retires.values());
  const withdrawn = new Set([...retires].filter(([entry]) => isWithdrawal(entry)).map(([, target]) => target));
  const links = entries.map((entry, order): Link => {
    const replaced = entry.replaces && !withdrawn.has(entry) ? wordingOf(entry.replaces) : undefined;
    return { entry, order, aim: lazy(() => aimOf(entry)), replaced, quotedBy: [], exceptions: [] };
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

  const histories: Histories = { corrections: new Map(), outdatedBy: new Map(), retired, facts: [] };
  const members = groupBy(
    links.filter(({ next }) => next),
    newestOf,
  );
  for (const newest of links.filter((link) => !link.next && (link.replaced || members.has(link)))) {
    const { id, summary, time } = newest.entry;
    const wordings = oldWordings(newest, members.get(newest) ?? [], retired);
    const day = time === undefined ? undefined : localDate(time, zone);
    const statement = statementOf(summary, wordings.targets[0]?.wording ?? " ");
    const audience = audienceOf(newest.entry);
    histories.facts.push([...(members.get(newest) ?? []), newest].map(({ entry }) => entry));
    histories.corrections.set(newest.entry, { id, summary, audience, day, statement, ...wordings, outdates: [] });
  }
  for (const link of links) for (const exception of link.exceptions) handOver(link, exception, histories.corrections);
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
