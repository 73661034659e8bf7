/** The items of `Possibly outdated`. */

import type { Skipped } from "../../base/collected.ts";
import type { Mark, OldWording } from "../../base/correction.ts";
import type { Item, SuggestionLine } from "../../base/item.ts";
import { readingsOf } from "../../base/text/wording.ts";
import { localDate } from "../../base/time/zone.ts";
import { idsOf, type Suggestion, sentenceAround, toLine } from "./suggestion.ts";

const MOST_SUGGESTIONS = 15;
/** A small budget gets one suggestion for so many tokens. */
const TOKENS_PER_SUGGESTION = 1500;

/** A line for each suggestion that no person has decided on. Of two suggestions of one sentence and message, the first is taken. */
export function linesOfSuggestions(
  suggestions: Suggestion[],
  decided: string[],
  zone: string,
): Map<string, { item: SuggestionLine; suggestion: Suggestion }> {
  const closed = new Set(decided);
  const byItem = new Map<string, { item: SuggestionLine; suggestion: Suggestion }>();
  for (const [place, suggestion] of suggestions.entries()) {
    const item = { ...toLine(suggestion, zone), priority: suggestions.length - place };
    if (!idsOf(suggestion).some((id) => closed.has(id)) && !byItem.has(item.id))
      byItem.set(item.id, { item, suggestion });
  }
  return byItem;
}

/**
 * Whether feedback has replaced the suggestion's words, and not only another sentence of its line. That line is marked instead.
 * A change after the correction is matched with the correction itself. A model is shown only notes, so what it finds stands.
 */
export function isSettled({ marks }: Item, suggestion: Suggestion | undefined, zone: string): boolean {
  if (!marks || !suggestion || suggestion.note.kind === "correction") return false;
  const others = readingsOf(suggestion.line.replace(sentenceAround(suggestion.line, suggestion.old), ". "));
  const isElsewhere = (old: OldWording): boolean => others.some(({ wording }) => wording.includes(old.wording));
  const isNews = ({ day }: Mark): boolean =>
    suggestion.fact !== undefined && day !== undefined && localDate(suggestion.message.time ?? 0, zone) > day;
  return marks.some((mark) => !mark.wordings.some(isElsewhere) && !isNews(mark));
}

export const restsOnFact = (item: Item): boolean => item.kind === "suggestion" && item.fact !== undefined;

/** The suggestions for which there is no room. Those of facts have no cap but the budget. */
export function beyondCap(items: Item[], budgetTokens: number): Skipped[] {
  const most = Math.max(1, Math.min(MOST_SUGGESTIONS, Math.floor(budgetTokens / TOKENS_PER_SUGGESTION)));
  return items
    .filter((item) => !restsOnFact(item))
    .slice(most)
    .map(({ id, section }) => ({ id, section, reason: "cap" }));
}
