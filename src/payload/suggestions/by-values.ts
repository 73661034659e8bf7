/** Finds, with no model, the lines of notes in which a later message seems to change a value. */

import { digest } from "../../base/hash.ts";
import { type Item, nameOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy, type Memo, remember } from "../../base/memo.ts";
import { compareText, folderPart } from "../../base/text/strings.ts";
import { termsOf } from "../../base/text/words.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import { isByHand } from "../rank.ts";
import type { OldValues } from "../values/candidates.ts";
import { type Match, matchInTables } from "../values/match.ts";
import type { Stems } from "../values/mentions.ts";
import type { Said } from "../values/said.ts";
import { type ValueTable, valueTableOf } from "../values/value-table.ts";
import type { Value } from "../values/values.ts";
import type { Older } from "./suggestion.ts";
import { canBeOutdated, correctionsAsNotes, type Suggestion, statementsOf } from "./suggestion.ts";
import { isAmbiguous, isSure, type Line, type Vocabulary } from "./sure.ts";

const TUNING = {
  /** Higher gives fewer wrong suggestions and misses more updates. A large vault has more lines that match by chance, and needs more. */
  leastScore: 0.2,
  perTenfoldLines: 0.06,
  fewLines: 100,
  /** Beside a message's best line, others that come this close and hold the same value are shown too. */
  nearlyAsGood: 0.8,
  stillPlausible: 0.5,
  mostLinesForOneMessage: 3,
  mostRecords: 500,
};

/** For each change and note that became a suggestion: the note's value then, and its date. It holds no text. */
export type SuggestionRecords = Record<string, { value: string; noteTime: number | null }>;

const valueKey = ({ key, year }: Value): string => digest(`${key} ${year}`);
const noteKey = ({ id }: Older): string => digest(id).slice(0, 10);

/** Whether a compile has found this value of a note to be older than some message. */
export function wasSuggested(records: SuggestionRecords, note: Older, value: Value): boolean {
  const [ofNote, ofValue] = [noteKey(note), valueKey(value)];
  return Object.entries(records).some(([name, record]) => name.endsWith(ofNote) && record.value === ofValue);
}

export interface SuggestionOptions {
  now: number;
  zone: string;
  /** Undefined before the agent's first compile. */
  records: SuggestionRecords | undefined;
  valueTables: Memo<ValueTable>;
  isEveryday: Vocabulary["isEveryday"];
}

/** A match as it is kept between runs, without text. `line` and `message` hold the places of the two values. */
interface ValueMatch {
  note: string;
  line: [number: number, place: number];
  message: [id: string, place: number];
  value: string;
  newValue: string;
  score: number;
  agrees: boolean;
}

const isInVault = ({ section }: Older): boolean => section === "Reference";

function linesOf(note: Older): Map<number, Line> {
  const title = note.kind === "correction" ? note.names?.join(" ") : nameOf(note);
  const lines = new Map<number, Line>();
  for (const { number, text, heading } of statementsOf(note))
    lines.set(number, { note, number, text, heading, topic: `${title} ${heading}` });
  return lines;
}

/** The notes as a search needs them. Their tables are kept, so that an edit costs only its own note's. */
function oldsOf(notes: Older[], { valueTables }: SuggestionOptions): OldValues<Line>[] {
  const stems: Stems = new Map();
  return notes.map((note) => {
    const lines = lazy(() => linesOf(note));
    const make = (): ValueTable => valueTableOf(linesOf(note), stems);
    const { place, text } = note;
    const table = place ? valueTables.remember(digest(place), digest(`${note.title}\n${text}`), make) : make();
    return { table, lineAt: (number) => lines().get(number) };
  });
}

/** Of one change's matches, the lines that it is most likely about. */
function bestLines(matches: Match<Line, Said>[]): Match<Line, Said>[] {
  const sorted = matches.toSorted((a, b) => b.score - a.score || compareText(a.older.note.id, b.older.note.id));
  const close = sorted.filter(({ score }) => score >= TUNING.nearlyAsGood * (sorted[0]?.score ?? 0));
  const differing = isAmbiguous(close) ? [] : close.filter(({ agrees }) => !agrees);
  const alike = differing.filter(({ oldValue }) => oldValue.key === differing[0]?.oldValue.key);
  return [...close.filter(({ agrees }) => agrees), ...alike.slice(0, TUNING.mostLinesForOneMessage)];
}

const speakersOf = (said: Said[]): string => [...new Set(said.map(({ item }) => item.author))].join(" ");

function vocabularyOf(notes: Older[], said: Said[], { isEveryday }: SuggestionOptions): Vocabulary {
  const byFolder = lazy(() => groupBy(notes, (note) => folderPart(note.title)));
  const names = new Map<string, string[][]>();
  const namesIn = (folder: string): string[][] => (byFolder().get(folder) ?? []).map((note) => termsOf(nameOf(note)));
  return {
    isEveryday,
    speakers: new Set(termsOf(speakersOf(said))),
    notesIn: (folder) => remember(names, folder, () => namesIn(folder)),
  };
}

function findAll(notes: Older[], changes: Said[], background: Said[], options: SuggestionOptions): ValueMatch[] {
  const lines = notes.reduce((sum, { text }) => sum + text.length / 80, 0);
  const least = TUNING.leastScore + TUNING.perTenfoldLines * Math.log10(Math.max(1, lines / TUNING.fewLines));
  const vocabulary = vocabularyOf(notes, [...changes, ...background], options);
  const matches = matchInTables({ olds: oldsOf(notes, options), news: changes, background }, least).filter(
    (match) => match.agrees || isSure(match, vocabulary),
  );
  return [...groupBy(matches, ({ newer, newValue }) => `${newer.item.id} ${newValue.start}`).values()]
    .flatMap(bestLines)
    .map((match) => ({
      note: match.older.note.id,
      line: [match.older.number, match.oldValue.start],
      message: [match.newer.item.id, match.newValue.start],
      value: valueKey(match.oldValue),
      newValue: digest(match.newValue.key),
      score: match.score,
      agrees: match.agrees,
    }));
}

/** When a note was last edited, if that is known. At the first compile, files of today are most likely a fresh copy. */
export function editTime(
  note: Older,
  { now, zone, records }: Pick<SuggestionOptions, "now" | "zone" | "records">,
): number | null {
  const latest = records === undefined && note.section !== "Daily notes" ? windowStart(now, 0, zone) - 1 : now;
  const times = note.signals ? note.signals.edits.filter(isByHand).map(([time]) => time) : [note.time ?? now + 1];
  const known = times.filter((time) => time <= latest);
  return known.length > 0 ? Math.max(...known) : null;
}

interface Matched {
  found: ValueMatch;
  note: Older;
  line: string;
  noteTime: number | null;
  said: Said;
}

/**
 * Of the messages about one value, the newest decides, and it may have changed the value back. Where an earlier one
 * matches clearly better, that is shown too.
 */
function deciding(suggestions: Matched[]): Matched[] {
  const newestFirst = suggestions.toSorted((a, b) => b.said.time - a.said.time);
  const best = Math.max(...suggestions.map(({ found }) => found.score));
  const newestAbove = (share: number): Matched[] =>
    newestFirst.filter(({ found }) => found.score >= share * best).slice(0, 1);
  const newest = newestAbove(TUNING.stillPlausible);
  const chosen = newest[0]?.found.agrees ? [] : [...newest, ...newestAbove(TUNING.nearlyAsGood)];
  return [...new Map(chosen.map((suggestion) => [suggestion.found.newValue, suggestion])).values()];
}

/** The suggestions of these notes and changes, best first, and the records for the next compile. `background` tells which words are common. */
export function suggestByValues(
  { items, changes, background }: { items: Item[]; changes: Said[]; background: Said[] },
  options: SuggestionOptions,
): { suggestions: Suggestion[]; records: SuggestionRecords } {
  const corrections = correctionsAsNotes(items);
  const notes = changes.length > 0 ? [...items.filter(canBeOutdated), ...corrections] : [];
  if (notes.length === 0) return { suggestions: [], records: options.records ?? {} };
  // What is rare in a vault can be common in the agent's own files, so each is searched by itself.
  // So are corrections, as the line that one of them marks would otherwise be the better match.
  const parts = groupBy(notes, (note) => (note.kind === "correction" ? "corrections" : isInVault(note)));
  const all = [...parts.values()].flatMap((part) =>
    findAll(
      part.toSorted((a, b) => compareText(a.id, b.id)),
      changes,
      background,
      options,
    ),
  );
  const matched = new Set(all.map(({ note }) => note));
  const notesById = new Map(notes.filter(({ id }) => matched.has(id)).map((note) => [note.id, note]));
  const saidById = new Map(changes.map((said) => [said.item.id, said]));
  const known = Object.entries(options.records ?? {});
  const records: SuggestionRecords = {};
  const suggestions = all.flatMap((found): Matched[] => {
    const [note, said] = [notesById.get(found.note), saidById.get(found.message[0])] as [Older, Said];
    const line = note.text.split("\n", found.line[0] + 1).at(-1) ?? "";
    // A suggestion lasts through other edits of the note, and a new name. Once its value is edited, the note is the later word.
    const change = digest(found.message.join(" ")).slice(0, 10);
    const name = `${change} ${noteKey(note)}`;
    const renamed = known.find(([other, { value }]) => other.startsWith(change) && value === found.value)?.[1];
    const record = records[name] ??
      options.records?.[name] ??
      renamed ?? { value: found.value, noteTime: editTime(note, options) };
    const written = record.noteTime === null ? "" : localDate(record.noteTime, options.zone);
    const isLater =
      note.kind === "correction" ? said.time > (note.time ?? 0) : written <= localDate(said.time, options.zone);
    if (isLater && !found.agrees) records[name] = record;
    return found.agrees || (isLater && record.value === found.value)
      ? [{ found, note, line, said, noteTime: record.noteTime }]
      : [];
  });

  const newest = [...groupBy(suggestions, ({ found }) => `${found.note}\n${found.line[0]}`).values()].flatMap(
    (onLine) => {
      const byValue = groupBy(onLine, ({ found }) => found.line[1]).values();
      const standing = [...byValue].flatMap(deciding);
      return [
        ...new Map(
          standing.filter(({ found }) => !found.agrees).map((suggestion) => [suggestion.said, suggestion]),
        ).values(),
      ];
    },
  );
  const ranked = newest.sort((a, b) => b.found.score - a.found.score || compareText(a.note.id, b.note.id));
  return {
    suggestions: ranked.map(({ found, note, line, noteTime, said }) => {
      const [old, quote] = [found.line[1], found.message[1]];
      return { note, line, noteTime, message: said.item, old: [old, old + 1], quote: [quote, quote + 1] };
    }),
    // Those that were not met stay too, as a note or a channel can be away for a run.
    records: Object.fromEntries(
      [...Object.entries(records), ...known.filter(([name]) => !records[name])].slice(0, TUNING.mostRecords),
    ),
  };
}
