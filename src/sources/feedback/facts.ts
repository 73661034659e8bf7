/** The entries of the type `fact`, as items. */

import type { Audience } from "../../base/audience.ts";
import type { Fact } from "../../base/item.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import { afterQuotation } from "../../payload/facts.ts";
import type { Entry } from "./entry.ts";

const LONGEST_SUBJECT = 80;

interface Seen {
  audience: Audience;
  detail: string | undefined;
  /** The entry whose `supersedes` names it. */
  retiredBy: Entry | undefined;
}

export function toFact(entry: Entry, { audience, detail, retiredBy }: Seen): Fact {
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
    ending: retiredBy && {
      cause: "later words",
      author: retiredBy.agent,
      time: retiredBy.time,
      said: oneLine(retiredBy.summary),
      trust: "own",
    },
  };
}
