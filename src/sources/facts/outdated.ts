/** Finds the line that a fact outdates, as long as a note still says what it said. */

import type { OutdatedLine } from "../../base/fact.ts";
import type { Note } from "../../base/item.ts";
import { unwrapped } from "../../base/text/sentences.ts";
import type { Span } from "../../base/text/span.ts";
import { sentenceAround, statementsOf } from "../../payload/suggestions/suggestion.ts";
import type { StoredLine } from "./ledger.ts";

function lineIn(note: Note, { sentence, old, summary }: StoredLine): OutdatedLine | undefined {
  if (!note.text.includes(sentence)) return undefined;
  for (const { text } of statementsOf(note)) {
    const start = text.indexOf(old, Math.max(0, text.indexOf(sentence) - old.length));
    const span: Span = [start, start + old.length];
    // A sentence that has grown may have been mended.
    if (start >= 0 && sentenceAround(text, span) === sentence) return { note: note.id, line: text, old: span, summary };
  }
  return undefined;
}

/** `notes` are by their ids. A note that is gone under its id may have been renamed. */
export function findLine(stored: StoredLine, notes: Map<string, Note>): OutdatedLine | undefined {
  const own = notes.get(stored.note);
  const [longestWord = ""] = stored.sentence.split(" ").sort((a, b) => b.length - a.length);
  const mayBeIt = ({ id, text }: Note): boolean => !stored.twins.includes(id) && text.includes(longestWord);
  for (const note of own ? [own] : [...notes.values()].filter(mayBeIt)) {
    const found = lineIn({ ...note, text: unwrapped(note.text) }, stored) ?? lineIn(note, stored);
    if (found) return found;
  }
  return undefined;
}
