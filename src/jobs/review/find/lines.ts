/** Recalls the few lines of an agent's notes that a message could outdate. */

import { comesFirst, isNote, type Note } from "../../../base/item.ts";
import { remember } from "../../../base/memo.ts";
import { termsOf } from "../../../base/text/words.ts";
import { statementsOf } from "../../../payload/suggestions/suggestion.ts";
import { type Document, placeOf } from "../../recall/documents.ts";
import { rarityOf, shortlist } from "../../recall/shortlist.ts";

/** Measured by `npm run bench:model`, which also says how often the right line is among those sent. */
const TUNING = {
  /** More lines find more, and cost more tokens. */
  mostLines: 6,
  /** A line that scores less than this share of the best is not sent. */
  fallsAway: 0.35,
  /** Notes are read, best first, until they come to this many characters. */
  readChars: 120_000,
  /** What a note gains by having many of the terms. A message has far more than a query, and every long note has some. */
  coverage: 0.05,
  /** What a term counts for when it is only in the line's path or heading, or only in the parent of the message. */
  context: 0.6,
  parent: 0.5,
  /** How much a line's length counts against it, and the number of terms at which it neither gains nor loses. */
  length: 0.3,
  usualTerms: 12,
  mostTerms: 300,
};

export interface Line {
  note: Note;
  text: string;
  heading: string;
  terms: Set<string>;
  context: Set<string>;
}

export type LineFinder = (text: string, parentText: string, isEligible: (note: Note) => boolean) => Line[];

/** Each note is split into lines once, when a message first leads to it. */
export function lineFinder(notes: Document[]): LineFinder {
  const stems = new Map<string, string>();
  const read = new Map<Document, Line[]>();
  const allChars = notes.reduce((sum, { chars }) => sum + chars, 0);

  // These grow long and hold many subjects, so they rank low as a whole; but they are what the agent relies on most.
  const alwaysRead = notes.filter((document) =>
    document
      .items()
      .filter(isNote)
      .some((note) => comesFirst(note) || note.section === "Working context"),
  );

  function linesOf(note: Note): Line[] {
    const contexts = new Map<string, Set<string>>();
    const lines = [...statementsOf(note)].map(({ text, heading }) => ({
      note,
      text,
      heading,
      terms: new Set(termsOf(text, stems)),
      context: remember(contexts, heading, () => new Set(termsOf(`${placeOf(note)} ${heading}`, stems))),
    }));
    return lines.filter(({ terms }) => terms.size > 0);
  }

  return (text, parentText, isEligible) => {
    const own = new Set(termsOf(text, stems));
    if (own.size === 0) return [];
    const terms = [...new Set([...own, ...termsOf(parentText, stems)])].slice(0, TUNING.mostTerms);
    const { listed, unreadCounts } = shortlist(notes, terms, TUNING.readChars, { coverageWeight: TUNING.coverage });
    const documents = [...new Set([...listed.map(({ document }) => document), ...alwaysRead])];
    const lines = documents.flatMap((document) =>
      remember(read, document, () => document.items().filter(isNote).flatMap(linesOf)),
    );

    // What was not read is taken to have lines of the same size.
    const readChars = documents.reduce((sum, { chars }) => sum + chars, 0);
    const allLines = (lines.length * allChars) / Math.max(1, readChars);
    const weights = terms.map((term, slot) => {
      const holders = lines.reduce((sum, line) => sum + Number(line.terms.has(term)), unreadCounts[slot] ?? 0);
      return rarityOf(Math.max(1, holders), allLines) * (own.has(term) ? 1 : TUNING.parent);
    });
    const scoreOf = (line: Line): number => {
      const shareOf = (term: string): number =>
        line.terms.has(term) ? 1 : line.context.has(term) ? TUNING.context : 0;
      const sum = terms.reduce((total, term, slot) => total + shareOf(term) * (weights[slot] ?? 0), 0);
      return sum / Math.sqrt(1 - TUNING.length + (TUNING.length * line.terms.size) / TUNING.usualTerms);
    };

    const scored = lines
      .filter(({ note }) => isEligible(note))
      .map((line) => ({ line, score: scoreOf(line) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);
    const least = TUNING.fallsAway * (scored[0]?.score ?? 0);
    return scored
      .slice(0, TUNING.mostLines)
      .filter(({ score }) => score >= least)
      .map(({ line }) => line);
  };
}
