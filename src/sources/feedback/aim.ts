/** Which lines a correction is about. The same words can stand in many notes, each time about something else. */

import type { Target } from "../../base/correction.ts";
import type { Note } from "../../base/item.ts";
import { folderPart } from "../../base/text/strings.ts";
import { type Wording, wordingOf, wordsIn } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import { type AuthorsNotes, type Line, nameTermsOf } from "./authors-notes.ts";
import type { Entry } from "./entry.ts";
import { isNumber } from "./statements.ts";

export interface Aim {
  /** Where the entry's author would have a wording marked. */
  targetFor(wording: Wording): Target;
  /** The lines that it corrects, or did before they were mended. */
  lines: Line[];
  /** The `place` of each of their notes, by every path that leads to it. */
  places(): string[];
  /** Whether it is plainly about something else than this line. */
  passesOver(line: Line): boolean;
  /** Its `note` is no note that its author sees. */
  isLost: boolean;
}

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

/** The words of a summary that are not in lower case, and that the old wording lacks. */
function likelyNamesIn(summary: string, wording: Wording): Wording[] {
  const words = summary.match(/[\p{Lu}\p{Lo}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  return words.map(wordingOf).filter((word) => termsOf(word).length > 0 && !wording.includes(word));
}

/** All that `aimOf` and its `targetFor` may look for. */
export function wordingsOf({ summary, replaces }: Entry): Wording[] {
  if (!replaces) return [wordingOf(summary)];
  const old = wordingOf(replaces);
  return [wordingOf(summary), old, frameOf(old, summary), ...likelyNamesIn(summary, old)];
}

const isAbout = ({ around, own }: Line, subject: string[]): boolean =>
  subject.every((term) => around.includes(term) || own.includes(term));

/** These record who said what, so a name in them says little of what the words are about. */
const isRecord = ({ note, isApplied }: Line): boolean => isApplied || note.section === "Daily notes";

/**
 * The names in a summary that tell some lines with its wording from others, and those lines. One that was mended counts
 * too, or the mark would move to another client's note once the right one is up to date.
 */
function subjectsOf(summary: string, wording: Wording, notes: AuthorsNotes, isMeant: (note: Note) => boolean) {
  const holding = notes.linesWith(wording).filter(({ note }) => isMeant(note));
  const old = termsOf(wording);
  const named = notes.namedBy(termsOf(summary).filter((term) => !old.includes(term)));
  const spelled = likelyNamesIn(summary, wording);
  const names = [...new Set([...termsOf(spelled.join("")), ...named.flatMap(nameTermsOf)])];
  const namesAmong = (terms: string[]): string[] => names.filter((name) => terms.includes(name));

  const frame = frameOf(wording, summary);
  const withName = new Set(spelled.flatMap((name) => notes.mayHold(name)));
  const mended = (names.length > 0 ? notes.mayHold(frame) : [])
    .filter((note) => isMeant(note) && (withName.has(note) || namesAmong(notes.titleTermsOf(note)).length > 0))
    .flatMap((note) => notes.linesIn(note, frame))
    // What follows the frame is the value. What leads to it counts when it is a bare name, as in a table's row.
    .map((line) => ({ ...line, own: line.before.every((term) => names.includes(term)) ? line.before : [] }));
  const lines = [...holding, ...mended];

  // A note beside the one that is named is about another of its kind, even if the named one says nothing on the matter.
  const folders = [...new Set(holding.filter((line) => !isRecord(line)).map(({ note }) => folderPart(note.title)))];
  const isBeside = (note: Note): boolean =>
    folders.length === 1 && folders[0] !== "" && folders[0] === folderPart(note.title);
  const sets = [
    ...lines.filter((line) => !isRecord(line)).map(({ around, own }) => namesAmong([...around, ...own])),
    ...named.filter(isBeside).map(nameTermsOf),
  ].filter(({ length }) => length > 0);
  const distinct = [...new Map(sets.map((set) => [set.join(), set])).values()];
  // "Juniper Yoga" names that note, and not Juniper Cafe.
  const subjects = distinct.filter(
    (set) => !distinct.some((other) => other.length > set.length && set.every((term) => other.includes(term))),
  );
  if (subjects.length === 0) return { lines: holding };
  return { subjects, lines: lines.filter((line) => subjects.some((subject) => isAbout(line, subject))) };
}

/** Acme Labs is not meant by a summary that names Acme, when Acme has a note beside it. */
const isNamesake = (note: Note, named: Note[]): boolean =>
  !named.includes(note) &&
  named.some(
    (other) =>
      folderPart(other.title) === folderPart(note.title) &&
      nameTermsOf(other).every((term) => nameTermsOf(note).includes(term)),
  );

export function aimOf({ summary, replaces, note: given }: Entry, notes: AuthorsNotes): Aim {
  const meant = given === undefined ? undefined : notes.meantBy(given);
  const named = notes.namedBy(termsOf(summary));
  const isMeant = (note: Note): boolean =>
    given === undefined ? !isNamesake(note, named) : note.place === meant?.place;
  const { subjects, lines }: Pick<Target, "subjects"> & Pick<Aim, "lines"> = replaces
    ? subjectsOf(summary, wordingOf(replaces), notes, isMeant)
    : { lines: [] };
  const passesOver = (line: Line): boolean =>
    !isMeant(line.note) || (subjects !== undefined && !subjects.some((subject) => isAbout(line, subject)));
  const wholeNote = meant && { note: meant, around: notes.titleTermsOf(meant), before: [], own: [], isApplied: false };
  const corrected = wholeNote && lines.length === 0 ? [wholeNote] : lines;
  return {
    lines: corrected,
    places: () => corrected.flatMap(({ note }) => notes.placesOf(note)),
    passesOver,
    isLost: given !== undefined && !meant,
    targetFor(wording) {
      const holding = notes.linesWith(wording).filter((line) => !passesOver(line));
      const places = new Set(holding.flatMap(({ note }) => notes.placesOf(note)));
      return { wording, subjects, notes: [...places], isForOneNote: given !== undefined };
    },
  };
}
