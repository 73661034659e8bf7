import type { Collected, Skipped, Warning } from "../../base/collected.ts";
import type { Correction } from "../../base/correction.ts";
import type { FeedbackEntry, Item, Note } from "../../base/item.ts";
import { oncePerOptions, remember } from "../../base/memo.ts";
import { shorten } from "../../base/text/strings.ts";
import { windowStart } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Agent, History } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { type Aim, aimOf, wordingsOf } from "./aim.ts";
import { AuthorsNotes } from "./authors-notes.ts";
import { type Entry, isCorrection, isOnlyVote, isVote } from "./entry.ts";
import type { Histories } from "./history.ts";
import { historiesOf } from "./history.ts";
import { readFeedback } from "./read.ts";
import { inForce, inTimeOrder, retirements } from "./retired.ts";

function toItem(entry: Entry, { corrections, outdatedBy }: Histories): FeedbackEntry {
  const { id, type, channel, summary, detail } = entry;
  const corrects = corrections.get(entry);
  // What an outdated entry replaced may be true again.
  const replaces = corrects && entry.replaces;
  const brief = `${type} [${id}]${channel ? ` in ${channel}` : ""}: ${summary}`;
  return {
    kind: "feedback",
    id: `feedback:${id}`,
    key: id,
    section: "Feedback",
    trust: "own",
    author: entry.agent,
    time: entry.time,
    text: [brief, detail, replaces && `Replaces the wording: "${replaces}"`].filter(Boolean).join("\n"),
    brief,
    pinned: corrects !== undefined || (isCorrection(entry) && !outdatedBy.has(entry)),
    priority: replaces ? 1 : 0,
    isCorrection: type.endsWith("correction") || Boolean(replaces),
    corrects,
    outdatedBy: outdatedBy.get(entry),
  };
}

/** A preference or a correction that nothing later has taken the place of, or only in part. */
function stillStands(entry: Entry, { retired, outdatedBy }: Histories): boolean {
  const leavesSome = ({ outdates }: Correction): boolean =>
    outdates.some(({ id, saysMore }) => id === entry.id && saysMore);
  return isCorrection(entry) && !retired.has(entry) && (outdatedBy.get(entry) ?? []).every(leavesSome);
}

/** Notes are redacted before they are compared with an entry, and marks are added to text after it is redacted. */
const redacted = (entry: Entry, redact: Redact): Entry => ({
  ...entry,
  id: redact(entry.id),
  summary: redact(entry.summary),
  replaces: entry.replaces && redact(entry.replaces),
});

export interface Feedback {
  /** The entries of the agents that one agent learns from. */
  collect(options: Agent["feedback"] & { history: History }): Partial<Collected>;
  /** The flags and unflags of all agents that are in force, oldest first. */
  votes(): Entry[];
}

interface FeedbackOptions {
  authors: Agent[];
  notesOf(agent: Agent): Note[];
  ignoreWindows?: boolean;
}

const lostWarning = ({ agent, id, note = "" }: Entry): Warning => ({
  source: `feedback:${agent}`,
  message: `${id} marks nothing, as "${shorten(note, 200)}" names no note that ${agent} sees, or several. If the note is still there, log it again with the path that the payload gives.`,
});

export function openFeedback({ authors, notesOf, ignoreWindows }: FeedbackOptions, { clock, clean }: Tools): Feedback {
  const logsByWorkspace = new Map<string, ReturnType<typeof readFeedback>>();

  const isWritten = (entry: Entry): boolean => (entry.time ?? 0) <= clock.until;

  function logsOf(owners: Agent[]): ReturnType<typeof readFeedback>[] {
    // Agents that share a workspace share its log, which goes by the first one's name.
    const byWorkspace = new Map(owners.toReversed().map((owner) => [owner.workspace, owner]));
    return [...byWorkspace.values()].map((owner) =>
      remember(logsByWorkspace, owner.workspace, () => readFeedback(owner, clock.zone)),
    );
  }

  function votes(): Entry[] {
    const logs = logsOf(authors).map(({ entries }) =>
      entries.filter((entry) => (entry.note || entry.supersedes) && isWritten(entry)),
    );
    return inForce(logs).filter((entry) => isVote(entry) && entry.note);
  }

  /** Gives the aim of any of these entries. The notes of a log's authors are searched once, for all that may mark something. */
  function aimsAmong(entries: Entry[]): (entry: Entry) => Aim {
    const linked = new Set([...retirements(entries)].flat());
    const searched = new Map<string, AuthorsNotes>();
    const aims = new Map<Entry, Aim>();
    const notesFor = (log: string): AuthorsNotes =>
      remember(searched, log, () => {
        const owners = authors.filter(({ workspace }) => workspace === log) as [Agent];
        const own = entries.filter((entry) => entry.log === log && (entry.replaces || linked.has(entry)));
        const notes = new Map(owners.flatMap(notesOf).map((note) => [note.place, note]));
        return new AuthorsNotes(
          owners[0],
          [...notes.values()].filter(({ place }) => place),
          own.flatMap(wordingsOf),
          authors,
        );
      });
    return (entry) => remember(aims, entry, () => aimOf(entry, notesFor(entry.log)));
  }

  function collect({ days, from, history }: Agent["feedback"] & { history: History }): Partial<Collected> {
    const logs = logsOf(authors.filter(({ name }) => from === "all" || from.includes(name)));
    const entries = inTimeOrder(
      logs.map((log) => log.entries.filter((entry) => isWritten(entry) && !isOnlyVote(entry))),
    ).map((entry) => redacted(entry, clean.redact));
    const aimFor = aimsAmong(entries);
    const histories = historiesOf(entries, aimFor, clock.zone);
    const { corrections, retired } = histories;
    const since = ignoreWindows ? Number.NEGATIVE_INFINITY : windowStart(clock.now, days * 24, clock.zone);
    const isRecent = (entry: Entry): boolean => (entry.time ?? since) >= since;
    const keptSince = windowStart(clock.now, history.days * 24, clock.zone);
    const isKept = (entry: Entry): boolean => (entry.time ?? 0) >= keptSince;

    function itemsOf(entry: Entry): Item[] {
      if (isRecent(entry)) return corrections.has(entry) || !retired.has(entry) ? [toItem(entry, histories)] : [];
      const worth = isKept(entry) ? Number.MAX_VALUE : undefined;
      if (corrections.has(entry)) return [{ ...toItem(entry, histories), lapsed: true, worth }];
      if (worth === undefined || !stillStands(entry, histories)) return [];
      return [{ ...toItem(entry, histories), section: "Earlier", group: "Feedback", pinned: false, worth }];
    }
    const newest = entries.some(isRecent) ? undefined : entries.at(-1)?.time;
    const lost = [...corrections.keys()].filter((entry) => entry.note && isRecent(entry) && aimFor(entry).isLost);
    return {
      items: entries.flatMap(itemsOf),
      quiet: newest === undefined ? [] : [{ name: "feedback", newest }],
      skipped: entries
        .filter((entry) => isRecent(entry) && retired.has(entry))
        .map(({ id }): Skipped => ({ id: `feedback:${id}`, section: "Feedback", reason: "superseded" })),
      warnings: [...logs.flatMap((log) => log.warnings), ...lost.map(lostWarning)],
    };
  }
  return { collect: oncePerOptions(collect), votes };
}
