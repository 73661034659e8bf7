/** Ranks the passages of the shortlisted documents by BM25F, then by their document, their author and their date. */

import { termsOf } from "../../base/text/words.ts";
import type { Clock } from "../../base/time/clock.ts";
import type { SuggestionRecords } from "../../payload/suggestions/by-values.ts";
import type { Document } from "./documents.ts";
import type { Entry, ReadEntries } from "./entries.ts";
import type { Period } from "./period.ts";
import { boostOf, isInPeriod, type Query, readQuery } from "./query.ts";
import type { Listed } from "./shortlist.ts";
import { rarityOf, shortlist } from "./shortlist.ts";
import { TUNING } from "./tuning.ts";

export interface Corpus {
  documents: Document[];
  entriesOf: ReadEntries;
  clock: Clock;
  /** What the agent's last compile recorded, if there was one. */
  suggestionRecords?: SuggestionRecords;
}

export interface Hit {
  entry: Entry;
  score: number;
  /** Its score without the factors for dates and authors. */
  unboosted: number;
  /** The passage itself, its path or a heading holds a term, or it is from the time named; otherwise only a neighbour does. */
  direct: boolean;
}

export interface SearchResult {
  /** Best first. */
  hits: Hit[];
  /** Every passage that was read, and the number of documents that match and were not. */
  read: Entry[];
  unread: number;
  /** The query's terms that nothing has, and the most of the query that one passage has, with its neighbours. */
  missing: string[];
  coverage: number;
  /** Whether the best hit has a term of the query that hardly any other passage has. */
  hasRareTerm: boolean;
}

interface Weighed {
  entry: Entry;
  whole: number;
  /** For each term. */
  weights: number[];
  direct: boolean;
}

/** Each term's weight in each passage of one document. Adds to `holders` how many have it. */
function weigh(
  entries: Entry[],
  slots: Map<string, number>,
  averageLength: number,
  holders: number[],
): Omit<Weighed, "whole">[] {
  const rows = entries.map((entry) => ({ entry, weights: holders.map(() => 0), direct: false }));
  const add = (position: number, slot: number, weight: number): void => {
    const weights = rows[position]?.weights;
    if (weights) weights[slot] = (weights[slot] as number) + weight;
  };
  for (const [position, row] of rows.entries()) {
    const slotsIn = (terms: string[]): number[] =>
      terms.filter((term) => slots.has(term)).map((term) => slots.get(term) as number);
    const [own, around] = [slotsIn(row.entry.terms), slotsIn(row.entry.context)];
    const weight = 1 / (1 - TUNING.length + (TUNING.length * row.entry.terms.length) / averageLength);
    for (const slot of own) {
      add(position, slot, weight);
      // Who wrote a passage says nothing of its neighbours.
      if (row.entry.author.some((term) => slots.get(term) === slot)) continue;
      for (const [index, share] of TUNING.following.entries()) add(position + index + 1, slot, weight * share);
      for (const [index, share] of TUNING.preceding.entries()) add(position - index - 1, slot, weight * share);
    }
    for (const slot of around) add(position, slot, TUNING.context);
    row.direct = own.length + around.length > 0;
    for (const slot of new Set([...own, ...around])) holders[slot] = (holders[slot] as number) + 1;
  }
  return rows;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const most = (values: number[]): number => values.reduce((best, value) => Math.max(best, value), 0);

/** Notes that may have the time in a heading. The index knows only that they have its words. */
function logsOf({ words }: Period, documents: Document[], listed: Listed[]): Listed[] {
  const taken = new Set(listed.map(({ document }) => document));
  const undated = documents.filter((document) => document.isNote && !document.days && !taken.has(document));
  return shortlist(undated, [...new Set(termsOf(words))], TUNING.readForUpdates).listed.map(({ document }) => ({
    document,
    score: 0,
  }));
}

function hitsOf(rows: Weighed[], rarities: number[], query: Query): Hit[] {
  const scores = rows.map(({ weights }) =>
    sum(weights.map((weight, slot) => ((rarities[slot] as number) * weight) / (TUNING.saturation + weight))),
  );
  const [bestScore, bestWhole] = [most(scores) || 1, most(rows.map(({ whole }) => whole)) || 1];
  const hits = rows.flatMap(({ entry, whole, direct }, index): Hit[] => {
    const own = (scores[index] as number) / bestScore;
    const isThen = isInPeriod(entry, query);
    const hasWords = own > 0 && query.timeTerms.every((term) => entry.terms.includes(term));
    if (!isThen && !hasWords) return [];
    const unboosted = Math.max(own, TUNING.dateAlone) + (TUNING.whole * whole) / bestWhole;
    return [{ entry, score: unboosted * boostOf(entry, query), unboosted, direct: direct || isThen }];
  });
  return hits.sort((a, b) => b.score - a.score);
}

function coverageOf(rows: Weighed[], rarities: number[], { terms, asked }: Query): number {
  const needed = terms.map((term, slot) => (asked.has(term) ? (rarities[slot] as number) : 0));
  const covered = rows
    .filter(({ direct }) => direct)
    .map(({ weights }) => sum(needed.filter((_, slot) => weights[slot] !== 0)));
  return sum(needed) === 0 ? 1 : most(covered) / sum(needed);
}

export function search(text: string, { documents, entriesOf, clock }: Corpus): SearchResult {
  const query = readQuery(text, clock);
  const { terms, period, asked } = query;
  const { listed, unread, unreadCounts } = shortlist(documents, terms, TUNING.readChars, { inPeriod: period?.holds });
  if (period) listed.push(...logsOf(period, documents, listed));

  const read = listed.flatMap(({ document }) => entriesOf(document));
  const averageLength = sum(read.map((entry) => entry.terms.length)) / read.length || 1;
  const slots = new Map(terms.map((term, slot) => [term, slot]));
  const holders = [...unreadCounts];
  const rows = listed.flatMap(({ document, score }) =>
    weigh(entriesOf(document), slots, averageLength, holders).map(
      (row): Weighed => Object.assign(row, { whole: score }),
    ),
  );

  // What was not read is taken to have passages of the same size.
  const charsOf = (list: Document[]): number => sum(list.map(({ chars }) => chars));
  const passages = (read.length * charsOf(documents)) / Math.max(1, charsOf(listed.map(({ document }) => document)));
  const rarities = holders.map((count) => rarityOf(Math.max(1, count), passages));
  const hits = hitsOf(rows, rarities, query);
  const heldByAtMost = (count: number): string[] =>
    terms.filter((term, slot) => asked.has(term) && (holders[slot] as number) <= count);
  return {
    hits,
    read,
    unread,
    missing: heldByAtMost(0),
    coverage: coverageOf(rows, rarities, query),
    hasRareTerm: heldByAtMost(TUNING.rareUpTo).some((term) => hits[0]?.entry.terms.includes(term)),
  };
}
