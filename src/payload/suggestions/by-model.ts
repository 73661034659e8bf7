/** What the model of past reviews suggested, as far as the notes still say what they said. */

import type { Collected, ModelSuggestion } from "../../base/collected.ts";
import type { Note } from "../../base/item.ts";
import { compareText } from "../../base/text/strings.ts";
import type { SuggestionOptions } from "./by-values.ts";
import { editTime } from "./by-values.ts";
import type { Span, Suggestion } from "./suggestion.ts";
import { canBeOutdated, sentenceAround, statementsOf } from "./suggestion.ts";

function lineWith(note: Note, { sentence, old }: ModelSuggestion): { line: string; old: Span } | undefined {
  if (!note.text.includes(sentence)) return undefined;
  for (const { text } of statementsOf(note)) {
    const start = text.indexOf(old, Math.max(0, text.indexOf(sentence) - old.length));
    const span: Span = [start, start + old.length];
    // A sentence that has grown may have been mended.
    if (start >= 0 && sentenceAround(text, span) === sentence) return { line: text, old: span };
  }
  return undefined;
}

/** A note that is gone under its id may have been renamed. */
function placeOf(
  stored: ModelSuggestion,
  notes: Map<string, Note>,
): Pick<Suggestion, "note" | "line" | "old"> | undefined {
  const own = notes.get(stored.note);
  for (const note of own ? [own] : [...notes.values()].filter(({ id }) => !stored.twins.includes(id))) {
    const found = lineWith(note, stored);
    if (found) return { note, ...found };
  }
  return undefined;
}

/** Those that stand, newest first, and those whose line is gone. */
export function suggestByModel(
  { items, review }: Pick<Collected, "items" | "review">,
  options: Pick<SuggestionOptions, "now" | "zone" | "records">,
): { suggestions: Suggestion[]; mended: ModelSuggestion[] } {
  const [suggestions, mended]: [Suggestion[], ModelSuggestion[]] = [[], []];
  if (!review?.suggestions.length) return { suggestions, mended };
  const notes = new Map(items.filter(canBeOutdated).map((note) => [note.id, note]));
  for (const stored of review.suggestions.toSorted((a, b) => compareText(b.ts, a.ts) || compareText(a.id, b.id))) {
    const { message, quote, summary } = stored;
    const place = placeOf(stored, notes);
    const start = message.said.indexOf(quote);
    const span: Span = [start, start + quote.length];
    if (place) suggestions.push({ ...place, noteTime: editTime(place.note, options), message, quote: span, summary });
    else mended.push(stored);
  }
  return { suggestions, mended };
}
