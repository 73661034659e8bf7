/** What a query asks for besides its terms. It knows English. */

import { isNote } from "../../base/item.ts";
import { termsOf } from "../../base/text/words.ts";
import type { Clock } from "../../base/time/clock.ts";
import type { Entry } from "./entries.ts";
import { MONTH_NAMES, type Period, periodOf } from "./period.ts";
import { TUNING } from "./tuning.ts";

const MOST_TERMS = 200;
const ASKS_WHEN = /^\W*(?:when|how long|(?:what|which) (?:day|date|month|year|time))\b/i;
const TELLS_WHEN = new RegExp(
  String.raw`\b(?:yesterday|today|tomorrow|tonight|last|next|ago|recently|just|weekend|\w{3,6}days?|(?:19|20)\d\d|${MONTH_NAMES})\b`,
  "i",
);
const ONLY_ASKING =
  /\b(?:happen|say|said|tell|told|know|discuss|mention|talk|current|latest|anything|remind|please|many|much)(?:s|e?d|ing|ly)?\b/gi;

export interface Query {
  terms: string[];
  /** The terms that a real match needs: all but those that name a time, or only ask. */
  asked: Set<string>;
  period: Period | undefined;
  /** When the query is only a time, its terms. A passage from another time must have them all. */
  timeTerms: string[];
  /** Its capitalised words, as a name such as Will is no term. */
  names: Set<string>;
  asksWhen: boolean;
}

export function readQuery(text: string, { now, zone }: Clock): Query {
  const terms = [...new Set(termsOf(text))].slice(0, MOST_TERMS);
  const period = periodOf(text, now, zone);
  const rest = period?.rest ?? text;
  const asked = new Set(termsOf(rest.replace(ONLY_ASKING, "")));
  const timeTerms = asked.size === 0 ? terms.filter((term) => !termsOf(rest).includes(term)) : [];
  return {
    terms,
    asked,
    period,
    timeTerms,
    names: new Set(text.match(/(?<= )\p{Lu}\p{Ll}+/gu)),
    asksWhen: ASKS_WHEN.test(text),
  };
}

export function isInPeriod(entry: Entry, { period }: Query): boolean {
  const day = period && entry.day();
  return day !== undefined && period?.holds(day) === true;
}

/** The factor for a passage's date, its author, and its telling a time. */
export function boostOf(entry: Entry, query: Query): number {
  const [firstName = ""] = (isNote(entry.item) ? entry.item.title : entry.item.author)?.split(" ", 1) ?? [];
  const isNamed = entry.author.some((term) => query.terms.includes(term)) || query.names.has(firstName);
  const tellsWhen = query.asksWhen && TELLS_WHEN.test(entry.text);
  return (
    (isInPeriod(entry, query) ? TUNING.date : 1) * (isNamed ? TUNING.author : 1) * (tellsWhen ? TUNING.tellsWhen : 1)
  );
}
