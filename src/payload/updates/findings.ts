/** Turns the findings of past reviews into pairs, as far as their notes still say what they said. */

import type { Collected, Finding, Item } from "../../base/item.ts";
import { compareText } from "../../base/text/strings.ts";
import { isNote, type Pair, type Span, sentenceAround, statementsOf } from "./pair.ts";
import { editTime, type PairOptions } from "./pairs.ts";

function lineWith(note: Item, { sentence, old }: Finding): { line: string; old: Span } | undefined {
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
function placeOf(finding: Finding, notes: Map<string, Item>): Pick<Pair, "note" | "line" | "old"> | undefined {
  const own = notes.get(finding.note);
  for (const note of own ? [own] : [...notes.values()].filter(({ id }) => !finding.twins.includes(id))) {
    const found = lineWith(note, finding);
    if (found) return { note, ...found };
  }
  return undefined;
}

/** The pairs, newest first, and the findings whose line is gone. */
export function pairsOfFindings(
  { items, review }: Pick<Collected, "items" | "review">,
  options: Pick<PairOptions, "now" | "zone" | "records">,
): { pairs: Pair[]; mended: Finding[] } {
  const result: { pairs: Pair[]; mended: Finding[] } = { pairs: [], mended: [] };
  if (!review?.findings.length) return result;
  const notes = new Map(items.filter(isNote).map((note) => [note.id, note]));
  for (const finding of review.findings.toSorted((a, b) => compareText(b.ts, a.ts) || compareText(a.id, b.id))) {
    const { message, quote, summary } = finding;
    const place = placeOf(finding, notes);
    const start = message.text.indexOf(quote);
    if (!place) result.mended.push(finding);
    else
      result.pairs.push({
        ...place,
        noteTime: editTime(place.note, options),
        message,
        quote: [start, start + quote.length],
        summary,
      });
  }
  return result;
}
