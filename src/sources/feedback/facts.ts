/** The entries of the type `fact`, as items. */

import type { Audience } from "../../base/audience.ts";
import type { Ending } from "../../base/fact.ts";
import type { Fact } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import { afterQuotation } from "../../payload/facts.ts";
import { type Entry, statesFact } from "./entry.ts";
import type { Histories } from "./history.ts";
import { retirements } from "./retired.ts";

const LONGEST_SUBJECT = 80;

interface Seen {
  audience: Audience;
  detail: string | undefined;
  /** One that the agent may not see ends it all the same. */
  endedBy: Entry | "unseen" | undefined;
}

/** For each entry that has one, the later entry that supersedes it or replaces all that it says. */
export function endersOf(entries: Entry[], { corrections }: Histories): Map<Entry, Entry> {
  const facts = groupBy(entries.filter(statesFact), ({ id }) => id);
  const replaced = [...corrections].flatMap(([later, { outdates }]) =>
    outdates.flatMap(({ id, saysMore }) =>
      (saysMore ? [] : (facts.get(id) ?? [])).map((fact) => [fact, later] as const),
    ),
  );
  const superseded = [...retirements(entries)].map(([later, earlier]) => [earlier, later] as const);
  return new Map([...replaced.filter(([, later]) => later.replaces), ...superseded]);
}

const endingBy = (later: Entry | "unseen"): Ending =>
  later === "unseen"
    ? { cause: "unseen words" }
    : { cause: "later words", author: later.agent, time: later.time, said: oneLine(later.summary), trust: "own" };

export function toFact(entry: Entry, { audience, detail, endedBy }: Seen): Fact {
  const { id, agent, time, summary, subject = "Other", until } = entry;
  const brief = `${summary} [${id}]${afterQuotation({ until })}`;
  return {
    kind: "fact",
    id: `fact:${id}`,
    key: id,
    section: "Facts",
    group: shorten(oneLine(subject), LONGEST_SUBJECT),
    trust: "own",
    isOwners: true,
    audience,
    author: agent,
    time,
    text: detail ? `${brief}\n${detail}` : brief,
    brief,
    said: summary,
    passage: { key: id, span: [0, summary.length] },
    until,
    outdates: [],
    ends: [],
    ending: endedBy && endingBy(endedBy),
  };
}
