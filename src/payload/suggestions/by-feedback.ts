/** Suggestions that come from feedback: a line that one entry outdated, beside the later entry that may have made it true again. */

import type { Item } from "../../base/item.ts";
import { isFeedback } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { createSieve } from "../../base/text/sieve.ts";
import { columnAfter } from "../../base/text/wording.ts";
import { appliedOn } from "../corrections/applied-line.ts";
import { oldPlacesIn, searchable, textOf } from "../corrections/marks.ts";
import { reaches, within } from "../corrections/targets.ts";
import { editTime, type SuggestionOptions } from "./by-values.ts";
import type { Later } from "./suggestion.ts";
import { canBeOutdated, type Suggestion } from "./suggestion.ts";

export function suggestByFeedback(
  items: Item[],
  options: Pick<SuggestionOptions, "now" | "zone" | "records">,
): Suggestion[] {
  const doubts = items
    .filter(isFeedback)
    .flatMap((entry) => entry.corrects?.doubted.map((target) => ({ entry, target })) ?? []);
  const places = new Set(doubts.flatMap(({ target }) => target.notes));
  const byWording = groupBy(doubts, ({ target }) => target.wording);
  const sieve = createSieve(byWording.keys());
  return items
    .filter(canBeOutdated)
    .filter((note) => places.has(note.place ?? ""))
    .flatMap((note) => {
      const subject = searchable(note.text);
      const own = sieve(note.text).flatMap((wording) => byWording.get(wording) ?? []);
      return own.flatMap(({ entry, target }): Suggestion[] => {
        if (!entry.corrects || !reaches(target, note)) return [];
        const { summary } = entry.corrects;
        const message: Later = { ...entry, medium: "feedback", where: "feedback", text: summary, said: summary };
        return oldPlacesIn(subject, { ...entry.corrects, wordings: [within(note, target)], cited: [] }).flatMap(
          (place) => {
            const line = textOf(subject.lines, place.last);
            const end = columnAfter(place, line, place.reading);
            const noteTime = editTime(note, options);
            return appliedOn(line)
              ? []
              : [{ note, line, noteTime, message, old: [end - 1, end], quote: [0, summary.length] }];
          },
        );
      });
    });
}
