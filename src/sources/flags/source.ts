/** Agents vote to retire a note that has gone stale. The votes are entries of their feedback logs. */

import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import { digest } from "../../base/hash.ts";
import { type Collected, comesFirst, type Item, isStable, titleOf } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy } from "../../base/memo.ts";
import { fold, lastPart, oneLine, shorten } from "../../base/text/strings.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import { type Entry, isOnlyVote } from "../feedback/entry.ts";
import type { Tools } from "../tools.ts";
import { editWatcher } from "./edits.ts";
import { tally, type Verdict } from "./tally.ts";

const LONGEST_REASON = 200;
const DAYS_WARNED = 3;

interface FlagOptions {
  agents: Agent[];
  votes(): Entry[];
  notesOf(agent: Agent): Item[];
  /** For recall, which still has a retired note. */
  keepsRetired?: boolean;
}

/** Puts each flag beside its note, and takes the retired notes out. */
export type ApplyFlags = (agent: Agent, collected: Collected) => Collected;

const withoutMd = (file: string): string => fold(file).replace(/\.md$/, "");

/** The one note that an agent means: by its path in the payload or on disk, or by as much of that path's end as tells it from the rest. */
function noteMeant(given: string, { workspace }: Agent, byName: Map<string, Item[]>): Item | undefined {
  const written = given
    .trim()
    .replace(/^\[\[|(?:\|.*)?\]\]$|^(?:docs|memory|daily):/g, "")
    .replaceAll("＠", "@");
  const [wanted, onDisk] = [withoutMd(written), withoutMd(realPath(path.resolve(workspace, written)))];
  const named = byName.get(lastPart(wanted)) ?? [];
  const ways = [
    (note: Item) => withoutMd(titleOf(note)) === wanted,
    (note: Item) => withoutMd(realPath(note.place ?? "")) === onDisk,
    (note: Item) => withoutMd(note.place ?? "").endsWith(`/${wanted.replace(/^\.?\//, "")}`),
  ];
  const [found, ...others] = ways.map((isMeant) => named.filter(isMeant)).find((notes) => notes.length > 0) ?? [];
  return others.length === 0 ? found : undefined;
}

export function openFlags({ agents, votes, notesOf, keepsRetired }: FlagOptions, tools: Tools): ApplyFlags {
  const { clock, clean } = tools;
  const keyOf = ({ log, id, time, note }: Entry): string => digest(JSON.stringify([log, id, time, note]));
  // A log speaks only for the agents whose workspace it lies in.
  const voterOf = ({ log, agent }: Entry): Agent | undefined =>
    agents.find(({ workspace, name }) => workspace === log && name === agent) ??
    agents.find(({ workspace }) => workspace === log);

  const counted = lazy(() => {
    const entries = votes();
    const shelves = new Map(
      agents.map((agent) => {
        const notes = entries.length > 0 ? notesOf(agent).filter(({ place }) => place) : [];
        return [agent, groupBy(notes, (note) => lastPart(withoutMd(note.place ?? "")))];
      }),
    );
    const cast = entries.flatMap((entry) => {
      const voter = voterOf(entry);
      const note = voter && noteMeant(entry.note ?? "", voter, shelves.get(voter) ?? new Map());
      return voter ? [{ entry, voter, file: note && realPath(note.place ?? "") }] : [];
    });
    const wasEdited = editWatcher(entries.map(keyOf), tools);

    /** By the note's place, which differs from agent to agent where a link leads to it. */
    const verdicts = new Map<string | undefined, Verdict>();
    for (const [file, own] of groupBy(cast, (vote) => vote.file)) {
      if (file === undefined) continue;
      const isThisNote = ({ place = "" }: Item): boolean => realPath(place) === file;
      const seen = [...shelves.values()].flatMap(
        (shelf) => shelf.get(lastPart(withoutMd(file)))?.find(isThisNote) ?? [],
      );
      const mayRetire = seen.every(
        (note) => !comesFirst(note) && (isStable(note.section) || note.section === "Daily notes"),
      );
      const current = own
        .map(({ entry, voter }) => ({
          entry,
          agent: voter.name,
          isFlag: entry.type === "flag",
          time: entry.time ?? clock.now,
          reason: entry.summary,
        }))
        .filter(({ entry, isFlag, time }) => !isFlag || !wasEdited(keyOf(entry), time, file));
      const verdict = tally(current, mayRetire ? seen.length : 0, windowStart(clock.now, 0, clock.zone));
      if (verdict.flags.length > 0) for (const { place } of seen) verdicts.set(place, verdict);
    }
    return { cast, verdicts };
  });

  function remarkOn({ flags, isRetired }: Verdict): string {
    const reasons = flags.map(
      ({ agent, time, reason }) =>
        `by ${agent} on ${localDate(time, clock.zone)}: ${shorten(oneLine(clean.redact(reason)), LONGEST_REASON)}`,
    );
    return `${isRetired ? "Retired" : "Flagged"} as stale ${reasons.join(" · ")}`;
  }

  return (agent, collected) => {
    const { cast, verdicts } = counted();
    if (cast.length === 0) return collected;
    const isOut = (item: Item): boolean => !keepsRetired && verdicts.get(item.place)?.isRetired === true;
    const retired = collected.items.filter(isOut);
    const byId = new Map(collected.items.filter(({ place }) => verdicts.has(place)).map((item) => [item.id, item]));

    function flagged(item: Item, note: Item | undefined = item): Item {
      const verdict = verdicts.get(note?.place);
      const embeds = item.embeds?.map((excerpt) => ({ excerpt, from: byId.get(excerpt.excerptOf ?? "") }));
      if (!verdict && !embeds?.some(({ from }) => from)) return item;
      return {
        ...item,
        flagged: verdict && remarkOn(verdict),
        embeds: embeds?.flatMap(({ excerpt, from }) =>
          !from ? [excerpt] : isOut(from) ? [] : [flagged(excerpt, from)],
        ),
      };
    }
    const since = windowStart(clock.now, DAYS_WARNED * 24, clock.zone);
    const lost = cast.filter(
      ({ entry, voter, file }) => voter === agent && !file && isOnlyVote(entry) && (entry.time ?? 0) >= since,
    );
    return {
      ...collected,
      items: collected.items.filter((item) => !isOut(item)).map((item) => flagged(item)),
      retired: retired.map((note) => ({ title: titleOf(note), why: flagged(note).flagged ?? "" })),
      skipped: [...collected.skipped, ...retired.map(({ id, section }) => ({ id, section, reason: "retired" }))],
      warnings: [
        ...collected.warnings,
        ...lost.map(({ entry }) => ({
          source: `feedback:${agent.name}`,
          message: clean.redact(
            `${entry.type} ${entry.id} does not count, as "${shorten(entry.note ?? "", 200)}" names no note that you see, or several. Log it again with the path that the payload gives.`,
          ),
        })),
      ],
    };
  };
}
