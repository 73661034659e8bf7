/** The suggestions of the facts that outdate a note's line. */

import { type Fact, type Item, isFact } from "../../base/item.ts";
import { valuesIn } from "../values/values.ts";
import { editTime, type SuggestionOptions } from "./by-values.ts";
import { canBeOutdated, type Suggestion } from "./suggestion.ts";

/** A draft that names no date would make a temporary fact a lasting one. */
const withLastDay = (summary: string, { until }: Fact): string =>
  summary && until && !valuesIn(summary).some(({ kind }) => kind === "date" || kind === "month")
    ? summary.replace(/[.!。]*(?: \|)?$/, (end) => ` (until ${until})${end}`)
    : summary;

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
      return [
        {
          note,
          line,
          old,
          noteTime: editTime(note, options),
          message,
          quote: passage.span,
          fact,
          summary: withLastDay(summary, fact),
        },
      ];
    }),
  );
}
