/** Finds the later passages that seem to change a value in the best hits. */

import { isFeedback, isFromAnyone, isLine, isMessage, isNote } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { soughtTerm } from "../../base/text/sought.ts";
import { localDate } from "../../base/time/zone.ts";
import { editTime, wasSuggested } from "../../payload/suggestions/by-values.ts";
import { changesIn } from "../../payload/values/changes.ts";
import type { Match } from "../../payload/values/match.ts";
import { matchChanges } from "../../payload/values/match.ts";
import type { Statement } from "../../payload/values/mentions.ts";
import { isSameValue, valuesIn } from "../../payload/values/values.ts";
import { placeOf } from "./documents.ts";
import type { Entry } from "./entries.ts";
import type { Corpus, SearchResult } from "./search.ts";
import { shortlist } from "./shortlist.ts";
import { TUNING } from "./tuning.ts";

interface Said extends Statement {
  entry: Entry;
}

const MOST_TERMS = 20;

/** A message that is one passage can be read without its previews and reactions. */
const wordsOf = ({ item, text }: Entry): string => (isMessage(item) && text === item.text ? item.said : text);

function toSaid(entry: Entry): Said {
  const { parent, item, headings } = entry;
  const inNote = isNote(item) && item.place ? `${placeOf(item)} ${headings.at(-1) ?? ""}` : "";
  return { entry, text: wordsOf(entry), topic: parent ? wordsOf(parent) : inNote };
}

/** Mail is no update, as anyone can send it. Feedback has marks of its own. */
const canUpdate = ({ item, day }: Entry): boolean => !isFeedback(item) && !isFromAnyone(item) && day() !== undefined;

type Update = Match<Said, Said>;

const momentOf = (entry: Entry): number => entry.item.time ?? Date.parse(entry.day() ?? "");

/** A note with no date of its own goes by its last edit, as for a suggestion in the payload. */
function isLater({ newer, older, oldValue }: Update, { clock, suggestionRecords: records }: Corpus): boolean {
  const { item } = older.entry;
  if (older.entry.day() !== undefined) return momentOf(newer.entry) > momentOf(older.entry);
  if (isLine(item)) return true;
  const edited = records && wasSuggested(records, item, oldValue) ? null : editTime(item, { ...clock, records });
  return newer.entry.item !== item && (edited === null || (newer.entry.day() ?? "") >= localDate(edited, clock.zone));
}

/** A message that fits one note's line best is not also about another value in another note. */
function withoutSecondBest(matches: Update[]): Update[] {
  const onNotes = matches.filter(({ older }) => !isLine(older.entry.item));
  const best = groupBy(onNotes, ({ newer }) => newer.entry);
  return matches.filter((match) => {
    const rival =
      onNotes.includes(match) &&
      best.get(match.newer.entry)?.find(({ newValue }) => newValue.start === match.newValue.start);
    return !rival || match.score >= TUNING.nearlyAsGood * rival.score || isSameValue(match.oldValue, rival.oldValue);
  });
}

/** For each of the best hits that has any, its updates, newest first: the newest that is plausible, and the likeliest. */
export function findUpdates({ hits, read }: SearchResult, corpus: Corpus): Map<Entry, Entry[]> {
  const { documents, entriesOf } = corpus;
  const best = hits
    .filter(({ direct }) => direct)
    .slice(0, TUNING.checkedHits)
    .map(({ entry }) => entry);
  const olds = best.filter(({ text }) => valuesIn(text).length > 0);
  if (olds.length === 0) return new Map();
  // An update need not have any word of the query.
  const dated = documents.filter(({ days }) => days);
  const more = olds.slice(0, TUNING.searchedHits).flatMap(({ terms }) => {
    const { listed } = shortlist(
      dated,
      [...new Set(terms)].slice(0, MOST_TERMS).map(soughtTerm),
      TUNING.readForUpdates / TUNING.searchedHits,
    );
    return listed.flatMap(({ document }) => entriesOf(document));
  });
  const terms = new Set(olds.flatMap((entry) => entry.terms));
  const isNear = (entry: Entry): boolean =>
    [entry, entry.parent].some((one) => one?.terms.some((term) => terms.has(term)));
  const candidates = [...new Set([...read, ...more])].filter((entry) => canUpdate(entry) && isNear(entry));
  const stated = candidates.map(toSaid).filter(({ text }) => changesIn(text).length > 0);
  const input = { olds: olds.map(toSaid), background: stated };
  const answering = new Set(hits.slice(0, TUNING.answeringHits).map(({ entry }) => entry));
  const matches = [
    ...matchChanges({ ...input, news: stated }, TUNING.leastAnswering).filter(
      ({ newer, score }) => answering.has(newer.entry) || score >= TUNING.leastUpdate,
    ),
    // Among passages that all answer the query, another value is news enough.
    ...matchChanges({ ...input, news: olds.filter(canUpdate).map(toSaid), anyValue: true }, TUNING.leastRestatement),
  ].sort((a, b) => b.score - a.score);
  const standing = withoutSecondBest(matches).filter((match) => !match.agrees && isLater(match, corpus));

  const updates = new Map<Entry, Entry[]>();
  for (const [older, own] of groupBy(standing, (match) => match.older.entry)) {
    const least = TUNING.plausible * (own[0]?.score ?? 0);
    const plausible = [...new Set(own.filter(({ score }) => score >= least).map(({ newer }) => newer.entry))];
    const newestFirst = plausible.toSorted((a, b) => momentOf(b) - momentOf(a));
    const likeliest = plausible.slice(0, TUNING.likeliestUpdates);
    updates.set(
      older,
      newestFirst.filter((entry, place) => place === 0 || likeliest.includes(entry)),
    );
  }
  // Of several updates to one passage, only the last still holds.
  for (const [newest, ...earlier] of [...updates.values()])
    for (const entry of earlier) if (newest && !updates.has(entry)) updates.set(entry, [newest]);
  return updates;
}
