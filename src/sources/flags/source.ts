/** Agents vote to retire a note that has gone stale. The votes are entries of their feedback logs. */

import { mayGo } from "../../base/audience.ts";
import type { Collected, Warning } from "../../base/collected.ts";
import type { Note } from "../../base/item.ts";
import { type Item, isNote } from "../../base/item.ts";
import { lazy } from "../../base/memo.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import { type Entry, isOnlyVote } from "../feedback/entry.ts";
import { audienceOf, type Team } from "../feedback/sharing.ts";
import type { Tools } from "../tools.ts";
import { type CountOptions, countVotes } from "./count.ts";
import type { Verdict } from "./tally.ts";

const LONGEST_REASON = 200;
const DAYS_WARNED = 3;

interface FlagOptions extends CountOptions {
  votes(): Entry[];
  /** For recall, which still has a retired note. */
  keepsRetired?: boolean;
}

/** Puts each flag beside its note, and takes the retired notes out. */
export type ApplyFlags = (agent: Agent, collected: Collected, team: Team) => Collected;

/** Like a correction, a reason reaches those who see the note, unless it came from somewhere private. */
function remarkOn(
  { flags, isRetired }: Verdict,
  reader: string,
  team: Team,
  { clock, clean, forgotten }: Tools,
): string {
  const reasons = flags.map(({ agent, time, entry }) => {
    const isSeen =
      mayGo(audienceOf(entry, team, { agents: [reader], isOpen: false }), { agent: reader }) &&
      !forgotten.keptFrom(reader)?.(time, entry.summary);
    const reason = isSeen ? `: ${shorten(oneLine(clean.redact(entry.summary)), LONGEST_REASON)}` : "";
    return `by ${agent} on ${localDate(time, clock.zone)}${reason}`;
  });
  return `${isRetired ? "Retired" : "Flagged"} as stale ${reasons.join(" · ")}`;
}

const lostWarning = ({ type, id, note = "" }: Entry, agent: string): Warning => ({
  source: `feedback:${agent}`,
  message: `${type} ${id} does not count, as "${shorten(note, 200)}" names no note that you see, or several. If the note is still there, log it again with the path that the payload gives.`,
});

export function openFlags(options: FlagOptions, tools: Tools): ApplyFlags {
  const { clock, clean } = tools;
  const counted = lazy(() => countVotes(options.votes(), options, clock));

  return (agent, collected, team) => {
    const { verdicts, lost, warnings } = counted();
    if (verdicts.size + lost.length + warnings.length === 0) return collected;
    const isOut = (item: Item): boolean =>
      !options.keepsRetired && isNote(item) && verdicts.get(item.place)?.isRetired === true;
    const notes = collected.items.filter(isNote);
    const byId = new Map(notes.filter(({ place }) => verdicts.has(place)).map((note) => [note.id, note]));
    /** `shown` is a note, or a passage of `note` that another embeds. */
    function flagged(shown: Note, note = shown): Note {
      const verdict = verdicts.get(note.place);
      const embeds = shown.embeds?.map((excerpt) => ({ excerpt, from: byId.get(excerpt.takenFrom?.id ?? "") }));
      if (!verdict && !embeds?.some(({ from }) => from)) return shown;
      return {
        ...shown,
        flagged: verdict && remarkOn(verdict, agent.name, team, tools),
        embeds: embeds?.filter(({ from }) => !from || !isOut(from)).map(({ excerpt, from }) => flagged(excerpt, from)),
      };
    }
    const lastFlag = ({ place }: Note): number => verdicts.get(place)?.flags.at(-1)?.time ?? 0;
    const retired = notes.filter(isOut).sort((a, b) => lastFlag(b) - lastFlag(a));
    const since = windowStart(clock.now, DAYS_WARNED * 24, clock.zone);
    const own = lost.filter(({ entry, voter }) => voter === agent && isOnlyVote(entry) && (entry.time ?? 0) >= since);
    const told = [...warnings, ...own.map(({ entry }) => lostWarning(entry, agent.name))];
    return {
      ...collected,
      items: collected.items.filter((item) => !isOut(item)).map((item) => (isNote(item) ? flagged(item) : item)),
      retired: retired.map((note) => ({ title: note.title, why: flagged(note).flagged ?? "" })),
      skipped: [...collected.skipped, ...retired.map(({ id, section }) => ({ id, section, reason: "retired" }))],
      warnings: [
        ...collected.warnings,
        ...told.map((warning) => ({ ...warning, message: clean.redact(warning.message) })),
      ],
    };
  };
}
