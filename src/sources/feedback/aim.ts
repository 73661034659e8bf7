/** Which lines a correction is about. The same words can stand in many notes, each time about something else. */

import path from "node:path";
import { isInside, realPath } from "../../base/files/paths.ts";
import { type Item, type Target, titleOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy, remember } from "../../base/memo.ts";
import { scanBlocks } from "../../base/text/blocks.ts";
import { termsAbove } from "../../base/text/outline.ts";
import { unpack, utf8Of } from "../../base/text/packed.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { placesOf, readingsOf, type Wording, wordingOf, wordsIn } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import type { Agent } from "../../config/schema.ts";
import { seenNotes } from "../flags/notes.ts";
import type { Entry } from "./entry.ts";

/** A line of a note, with all that says what it is about. */
export interface Line {
  note: Item;
  number: number;
  terms: Set<string>;
}

export interface Aim {
  /** Where the entry's author would have a wording marked. */
  targetFor(wording: Wording): Target;
  /** The lines that it corrects. */
  lines: Line[];
  /** Whether it is plainly about something else than this line. */
  passesOver(line: Line): boolean;
  /** Its `note` is no note that its author sees. */
  isLost: boolean;
}

const isNumber = (word: string): boolean => /\p{Nd}/u.test(word);

/** The part of old wording that stays when it is mended: "payment terms are", of "payment terms are 30 days". */
function frameOf(wording: Wording, summary: string): Wording {
  const [words, said] = [wordsIn(wording), wordsIn(wordingOf(summary))];
  const stays = (word: string): boolean => (words.some(isNumber) ? !isNumber(word) : said.includes(word));
  const runs = words
    .map((word) => (stays(word) ? word : "\n"))
    .join(" ")
    .split("\n");
  const [longest = ""] = runs.map((run) => run.trim()).sort((a, b) => b.length - a.length);
  return termsOf(longest).length > 0 ? ` ${longest} ` : wording;
}

/** The terms of a summary that the old wording lacks. Those that are not in lower case may be names. */
function newTermsOf(summary: string, wording: Wording): { all: string[]; names: string[] } {
  const old = new Set(termsOf(wording));
  const fresh = (text: string): string[] => [...new Set(termsOf(text))].filter((term) => !old.has(term));
  const notLowerCase = summary.match(/[\p{Lu}\p{Lo}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  return { all: fresh(summary), names: fresh(notLowerCase.join(" ")) };
}

const nameTermsOf = ({ place = "" }: Item): string[] => termsOf(path.parse(place).name);

const hasAll = (terms: Set<string>, wanted: string[]): boolean => wanted.every((term) => terms.has(term));

/** The notes that one log's authors see, ready to be searched for that log's wordings. */
export class AuthorsNotes {
  private readonly notes: Item[];
  private readonly holders: Map<Wording, { note: Item }[]>;
  private readonly linesByWording = new Map<Wording, Line[]>();
  private readonly seen;
  private readonly byFirstTerm;
  /** Each folder that any agent reads notes from, with its real path. */
  private readonly roots: [string, string][];

  constructor(author: Agent, notes: Item[], entries: Entry[], agents: Agent[]) {
    this.notes = notes.filter(({ place }) => place);
    this.seen = lazy(() => seenNotes(author, this.notes));
    this.byFirstTerm = lazy(() => groupBy(this.notes, (note) => nameTermsOf(note)[0]));
    const roots = agents.flatMap(({ workspace, docs, dailyNotes }) => [
      workspace,
      ...docs.map(({ root }) => root),
      ...dailyNotes.dirs,
    ]);
    this.roots = [...new Set(roots)].map((root) => [root, realPath(root)]);
    const sieve = createSieve(
      entries.flatMap(({ summary, replaces }) => [
        wordingOf(summary),
        ...(replaces ? [wordingOf(replaces), frameOf(wordingOf(replaces), summary)] : []),
      ]),
    );
    const found = this.notes.flatMap((note) =>
      sieve([utf8Of(note.text), utf8Of(note.brief ?? "")]).map((wording) => ({ wording, note })),
    );
    this.holders = groupBy(found, ({ wording }) => wording);
  }

  /** What follows the wording in a line says what it is about only with `isWhole`. After a frame, it is the value. */
  private linesIn(note: Item, wording: Wording, isWhole: boolean): Line[] {
    const text = `${unpack(note.text)}\n\n${note.brief ?? ""}`;
    const { lines } = scanBlocks(text);
    const named = termsOf([titleOf(note), ...(note.names ?? [])].join(" "));
    return readingsOf(text).flatMap((reading) =>
      placesOf(wording, reading).map(({ first, last, start }) => {
        const own = reading.wording.slice(reading.lineStarts[first], isWhole ? reading.lineStarts[last + 1] : start);
        return { note, number: first, terms: new Set([...named, ...termsAbove(lines, first), ...termsOf(own)]) };
      }),
    );
  }

  private holdersOf(wording: Wording): Item[] {
    return this.holders.get(wording)?.map(({ note }) => note) ?? [];
  }

  private linesWith(wording: Wording): Line[] {
    return remember(this.linesByWording, wording, () =>
      this.holdersOf(wording).flatMap((note) => this.linesIn(note, wording, true)),
    );
  }

  /** Agents can reach one note by different paths. */
  private placesOfNote({ place = "" }: Item): string[] {
    const real = realPath(place);
    const around = this.roots.filter(([, realRoot]) => isInside(realRoot, real));
    return [place, ...around.map(([root, realRoot]) => `${root}/${path.relative(realRoot, real)}`)];
  }

  /** The notes whose whole name is among these terms. */
  private notesNamed(terms: string[]): Item[] {
    const among = new Set(terms);
    return terms
      .flatMap((term) => this.byFirstTerm().get(term) ?? [])
      .filter((note) => hasAll(among, nameTermsOf(note)));
  }

  /**
   * The names in a summary that tell some lines with its wording from others. A line that was mended counts too, or the
   * mark would move to another client's note once the right one is up to date.
   */
  private subjectsOf(
    summary: string,
    wording: Wording,
    isMeant: (note: Item) => boolean,
  ): Pick<Target, "subjects"> & { lines: Line[] } {
    const fresh = newTermsOf(summary, wording);
    const namedNotes = this.notesNamed(fresh.all);
    const names = [...new Set([...fresh.names, ...namedNotes.flatMap(nameTermsOf)])];
    const holding = this.linesWith(wording).filter(({ note }) => isMeant(note));
    if (names.length === 0) return { lines: holding };

    const frame = frameOf(wording, summary);
    const mayNameOne = createSieve(names.map((name) => ` ${name} `));
    const isNear = (note: Item): boolean =>
      termsOf([titleOf(note), ...(note.names ?? [])].join(" ")).some((term) => names.includes(term)) ||
      mayNameOne([utf8Of(note.text)]).length > 0;
    const mended = this.holdersOf(frame).filter((note) => isMeant(note) && isNear(note));
    const lines = [...holding, ...mended.flatMap((note) => this.linesIn(note, frame, false))];
    // A note beside the one that is named is about another of its kind, even if the named one says nothing on the matter.
    const isBeside = (named: Item): boolean =>
      titleOf(named).includes("/") &&
      holding.length > 0 &&
      holding.every(({ note }) => path.dirname(titleOf(note)) === path.dirname(titleOf(named)));
    const sets = [
      ...lines.map(({ terms }) => names.filter((name) => terms.has(name))),
      ...namedNotes.filter(isBeside).map(nameTermsOf),
    ].filter(({ length }) => length > 0);
    const distinct = [...new Map(sets.map((set) => [set.join(), set])).values()];
    // "Juniper Yoga" names that note, and not Juniper Cafe.
    const subjects = distinct.filter(
      (set) => !distinct.some((other) => other.length > set.length && hasAll(new Set(other), set)),
    );
    if (subjects.length === 0) return { lines: holding };
    return { subjects, lines: lines.filter(({ terms }) => subjects.some((subject) => hasAll(terms, subject))) };
  }

  aimOf({ summary, replaces, note: given }: Entry): Aim {
    const file = given === undefined ? undefined : this.seen().fileMeant(given);
    const meant = file === undefined ? undefined : this.seen().at(file);
    const isMeant = (note: Item): boolean => given === undefined || note.place === meant?.place;
    const { subjects, lines } = replaces
      ? this.subjectsOf(summary, wordingOf(replaces), isMeant)
      : { lines: [], subjects: undefined };
    const passesOver = ({ note, terms }: Line): boolean =>
      !isMeant(note) || (subjects !== undefined && !subjects.some((subject) => hasAll(terms, subject)));
    return {
      lines: meant && lines.length === 0 ? [{ note: meant, number: 0, terms: new Set(nameTermsOf(meant)) }] : lines,
      passesOver,
      isLost: given !== undefined && !meant,
      targetFor: (wording) => {
        const notes = new Set(
          this.linesWith(wording)
            .filter((line) => !passesOver(line))
            .map(({ note }) => note),
        );
        const places = new Set([...notes].flatMap((note) => this.placesOfNote(note)));
        return { wording, subjects, notes: [...places], isForOneNote: given !== undefined };
      },
    };
  }
}
