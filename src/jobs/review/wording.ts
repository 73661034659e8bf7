/** Which words an accepted suggestion's correction replaces, and where. */

import { type Note, nameOf } from "../../base/item.ts";
import { isTelling } from "../../base/text/quotation.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { readingsOf, wordingOf } from "../../base/text/wording.ts";
import { termsOf } from "../../base/text/words.ts";
import { sentenceAround, statementsOf } from "../../payload/suggestions/suggestion.ts";
import { isSpecific } from "../../sources/feedback/entry.ts";
import type { Standing } from "./standing.ts";

/** For each line that has these words: its note, and all that says what it is about. */
function linesHolding(words: string, notes: Note[]): { path: string; terms: Set<string> }[] {
  const wanted = wordingOf(words);
  const sieve = createSieve([wanted]);
  return notes
    .filter(({ text }) => sieve(text).length > 0)
    .flatMap((note) =>
      [...statementsOf(note)]
        .filter(({ text }) => readingsOf(text).some(({ wording }) => wording.includes(wanted)))
        .map(({ text, heading }) => ({
          path: note.title,
          terms: new Set(termsOf(`${note.title} ${heading} ${text}`)),
        })),
    );
}

/**
 * The words to replace and the notes that have them, or undefined when they would also mark a line about something else.
 * "Pays by bank transfer" can stand in every client's note. The correction is then for one `note`, unless the message fits them all.
 */
export function wordingToReplace({
  suggestion,
  found,
  notes,
}: Standing): { words: string; marks: string[]; note?: string } | undefined {
  const [old, sentence] = [suggestion.line.slice(...suggestion.old), sentenceAround(suggestion.line, suggestion.old)];
  const heading = [...statementsOf(suggestion.note)].find(({ text }) => text === suggestion.line)?.heading;
  const named = new Set(termsOf(`${suggestion.fact?.group ?? ""} ${suggestion.message.said}`));
  const subject = termsOf(`${nameOf(suggestion.note)} ${heading} ${sentence}`).filter((term) => named.has(term));
  // "16 March" alone would mark every line with that date, so a few words stand for their whole sentence.
  const choices = [...(found.by === "model" && isTelling(old) ? [old] : []), sentence].filter(isSpecific);
  const own = suggestion.note.title;
  if (suggestion.note.kind === "correction") return choices[0] ? { words: choices[0], marks: [own] } : undefined;

  const tried = choices.map((words) => ({ words, lines: linesHolding(words, notes) }));
  const fits = ({ terms }: { terms: Set<string> }): boolean => subject.every((term) => terms.has(term));
  // A message that shares no word with its line fits any other.
  const everywhere = subject.length > 0 ? tried.find(({ lines }) => lines.every(fits)) : undefined;
  const marks = [...new Set(everywhere?.lines.map(({ path }) => path))];
  if (everywhere && marks.length > 1) return { words: everywhere.words, marks };
  const here = everywhere ?? tried.find(({ lines }) => lines.filter(({ path }) => path === own).every(fits));
  return here && { words: here.words, marks: [own], note: own };
}
