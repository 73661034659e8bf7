/** Tells which facts still stand. */

import { type Ending, isAmong, type Passage } from "../../base/fact.ts";
import type { Fact } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { compareText, fold } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import { endingInWords } from "../../payload/facts.ts";
import type { Tools } from "../tools.ts";
import type { Closed } from "./decisions.ts";

const oldestFirst = (a: Fact, b: Fact): number => (a.time ?? 0) - (b.time ?? 0) || compareText(a.id, b.id);

/** A model can point at the same words twice. The first of them stands for all. */
function withoutRepeats(facts: Fact[]): Fact[] {
  return [...groupBy(facts, ({ id }) => id).values()].flatMap(([first, ...others]) =>
    first
      ? {
          ...first,
          outdates: [first, ...others].flatMap(({ outdates }) => outdates),
          ends: [first, ...others].flatMap(({ ends }) => ends),
        }
      : [],
  );
}

interface Others extends Closed {
  /** What was ended by facts whose messages are away. */
  endedUnseen: Passage[];
}

/** The facts that nobody dropped, oldest first. Each that no longer stands has its `ending`, also in its text. */
export function withEndings(all: Fact[], others: Others, { now, zone }: Tools["clock"]): Fact[] {
  const facts = withoutRepeats(all.filter(({ passage }) => !isAmong(passage, others.dropped))).sort(oldestFirst);
  const enders = groupBy(
    facts.flatMap((fact) => fact.ends.map(({ key }) => ({ key, fact }))),
    ({ key }) => key,
  );
  const today = localDate(now, zone);

  function endingOf({ passage, until, ending }: Fact): Ending | undefined {
    const later = enders.get(passage.key)?.find(({ fact }) => isAmong(passage, fact.ends))?.fact;
    if (later)
      return {
        cause: "later words",
        author: later.author ?? "",
        time: later.time,
        said: later.said,
        trust: later.trust,
      };
    if (isAmong(passage, others.ended) || isAmong(passage, others.endedUnseen)) return { cause: "unseen words" };
    return ending ?? (until !== undefined && until < today ? { cause: "expiry" } : undefined);
  }

  // "acme" and "Acme" are one subject.
  const spellings = new Map(facts.toReversed().map(({ group }) => [fold(group), group]));
  return facts.map((fact) => {
    const [group, ending] = [spellings.get(fold(fact.group)) ?? fact.group, endingOf(fact)];
    if (!ending) return { ...fact, group };
    const isByOthers = ending.cause === "later words" && ending.trust === "external";
    return {
      ...fact,
      group,
      ending,
      trust: isByOthers ? "external" : fact.trust,
      text: `${fact.text}\n${endingInWords(ending, zone)}`,
    };
  });
}
