/** Term counts for each archived week, so that a search reads only the days that match. They hold no text. */

import type { Cache } from "../../base/files/cache.ts";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { digest } from "../../base/hash.ts";
import { groupBy } from "../../base/maps.ts";
import { type Counted, type CountTerms, countTogether } from "../../base/text/term-counts.ts";
import { DAY } from "../../base/time/zone.ts";
import type { AgentArchive } from "../../sources/archive/agent-archive.ts";
import type { Post } from "../../sources/archive/post.ts";
import { compareTs, lastActivity, messagesOf, textsOf, timeOf } from "../../sources/archive/post.ts";
import type { Span } from "../../sources/archive/store.ts";
import type { Run } from "../run.ts";

/** A busy day is split at about this many characters, as a search reads a whole stretch for one match. */
const STRETCH_CHARS = 6000;

/** Threads that began on one day. `span` holds the times of the first and the last parent. */
export interface Stretch extends Counted {
  week: string;
  span: Span;
  latest: number;
  chars: number;
}

export const archiveIndexIn = (cache: Cache): CacheTable<Stretch[]> => cache.table("archive-index");

const textOf = (post: Post | undefined): string =>
  (post ? messagesOf(post) : []).map((message) => `${textsOf(message).filter(Boolean).join(" ")}\n`).join("");

function splitWeek({ archive, shown = (post) => post }: AgentArchive, week: string, countTerms: CountTerms): Stretch[] {
  const posts = archive.read(week).filter(shown);
  const days = groupBy(
    posts.toSorted((a, b) => compareTs(a.ts, b.ts)),
    ({ ts }) => Math.floor(timeOf(ts) / DAY),
  );
  const stretches = [...days.values()].flatMap((day) => {
    const parts: { span: Span; latest: number; text: string }[] = [];
    for (const post of day) {
      const time = timeOf(post.ts);
      let part = parts.at(-1);
      if (!part || (part.text.length > STRETCH_CHARS && time > part.span[1])) {
        part = { span: [time, time], latest: 0, text: "" };
        parts.push(part);
      }
      part.span[1] = time;
      part.latest = Math.max(part.latest, lastActivity(post));
      part.text += textOf(shown(post));
    }
    return parts;
  });
  const counted = countTogether(stretches, ({ text }, languages) => countTerms(text, languages));
  return stretches.map(({ span, latest, text }, index) => ({
    week,
    span,
    latest,
    chars: text.length,
    ...(counted[index] as Counted),
  }));
}

export function stretchesOf(archived: AgentArchive, { cache, countTerms }: Run): Stretch[] {
  const { name, archive } = archived;
  return archive
    .weeks()
    .flatMap((week) =>
      archiveIndexIn(cache).remember(digest(`${name} ${week}`), archive.stampOf(week), () =>
        splitWeek(archived, week, countTerms),
      ),
    );
}
