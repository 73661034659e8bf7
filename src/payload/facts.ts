/** How facts are worded, and where each stands in a payload. */

import type { Collected } from "../base/collected.ts";
import type { Ending } from "../base/fact.ts";
import { type Fact, type Item, isFact, isFeedback, isMessage } from "../base/item.ts";
import { oneLine } from "../base/text/strings.ts";
import { localDate } from "../base/time/zone.ts";

/** What follows a fact's words. Another's words are written as a quotation, and so get the label that they need. */
export function afterQuotation({ until, context }: Pick<Fact, "until" | "context">): string {
  const earlier = context && `\n> Before that, ${oneLine(context.message.author ?? "")}: ${context.said}`;
  return `${until ? ` [until ${until}]` : ""}${earlier ?? ""}`;
}

export function endingInWords(ending: Ending, zone: string): string {
  if (ending.cause !== "later words")
    return ending.cause === "expiry" ? "ENDED: its last day has passed." : "ENDED by words that are no longer shown.";
  const { time, author, said } = ending;
  return `ENDED${time === undefined ? "" : ` on ${localDate(time, zone)}`} by:\n> ${author}: ${said}`;
}

/** The keys of the messages in which all that was kept has since been changed or taken back. */
export function overtakenBy(facts: Fact[]): Set<string> {
  const standing = new Set(facts.flatMap(({ ending, passage }) => (ending ? [] : passage.key)));
  const ended = facts.flatMap(({ ending, passage, ends }) => [...(ending ? [passage] : []), ...ends]);
  return new Set(ended.map(({ key }) => key).filter((key) => !standing.has(key)));
}

/** The keys of the messages that Earlier leaves to the facts. */
export function coveredBy({ items, dropped = [] }: Collected): Set<string> {
  const facts = items.filter(isFact);
  const wholeContexts = facts.flatMap(({ context }) =>
    context && oneLine(context.message.said) === context.said ? context.message.key : [],
  );
  return new Set([...facts.map(({ passage }) => passage.key), ...wholeContexts, ...overtakenBy(facts), ...dropped]);
}

/**
 * The items without what would be said twice: a fact that stands with a note's line, two facts of one sentence and subject, a
 * logged fact in Feedback, and the facts' messages in Earlier. One that has ended must not come back there as if it stood.
 */
export function withFactsSaidOnce(items: Item[], collected: Collected): Item[] {
  const covered = coveredBy(collected);
  if (covered.size === 0) return items;
  const wordsOf = ({ passage, group, text }: Fact): string => `${passage.key} ${group} ${text}`;
  const said = new Set(items.flatMap((item) => (item.kind === "suggestion" && item.fact ? wordsOf(item.fact) : [])));
  return items.flatMap((item): Item[] => {
    if (isFact(item)) {
      const isSaid = said.has(wordsOf(item));
      said.add(wordsOf(item));
      return isSaid ? [] : [item];
    }
    if (isFeedback(item)) return item.lapsed && covered.has(item.key) ? [] : [item];
    if (!isMessage(item) || item.section !== "Earlier") return [item];
    if (covered.has(item.key)) return [];
    return [item.parent && covered.has(item.parent.key) ? { ...item, parent: undefined } : item];
  });
}
