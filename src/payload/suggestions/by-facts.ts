/** The suggestions of the facts that outdate a note's line. */

import { type Item, isFact } from "../../base/item.ts";
import { editTime, type SuggestionOptions } from "./by-values.ts";
import { canBeOutdated, type Suggestion } from "./suggestion.ts";

/** Newest first. */
export function suggestByFacts(
  items: Item[],
  options: Pick<SuggestionOptions, "now" | "zone" | "records">,
): Suggestion[] {
  const facts = items.filter(isFact).filter(({ outdates }) => outdates.length > 0);
  if (facts.length === 0) return [];
  const notes = new Map(items.filter(canBeOutdated).map((note) => [note.id, note]));
  return facts.toReversed().flatMap((fact) =>
    fact.outdates.flatMap(({ note: id, line, old, summary }): Suggestion[] => {
      const [note, { message, passage }] = [notes.get(id), fact];
      if (!note || !message) return [];
      return [{ note, line, old, noteTime: editTime(note, options), message, quote: passage.span, fact, summary }];
    }),
  );
}
