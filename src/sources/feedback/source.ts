import { type Audience, mayGo, PERSONAL } from "../../base/audience.ts";
import type { Collected, Skipped, Warning } from "../../base/collected.ts";
import type { Correction } from "../../base/correction.ts";
import type { FeedbackEntry, Item, Note } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy, remember } from "../../base/memo.ts";
import { shorten } from "../../base/text/strings.ts";
import { localDate, windowStart } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Agent } from "../../config/schema.ts";
import type { Channels } from "../slack/channels.ts";
import type { Tools } from "../tools.ts";
import { type Aim, aimOf, wordingsOf } from "./aim.ts";
import { AuthorsNotes } from "./authors-notes.ts";
import { type Entry, isLesson, isOnlyVote, isVote, statesFact } from "./entry.ts";
import { endersOf, toFact } from "./facts.ts";
import type { Histories } from "./history.ts";
import { historiesOf } from "./history.ts";
import { readFeedback } from "./read.ts";
import { followersOf, noteReadersOf } from "./readers.ts";
import { inForce, inTimeOrder, retirements, withoutUnseen } from "./retired.ts";
import { audienceOf, cameFromSomewherePrivate, detailAudienceOf, type Team } from "./sharing.ts";

/** What one agent may see of an entry besides its summary. */
interface Seen {
  audience: Audience;
  detail: boolean;
  replaces: boolean;
}

function toItem(entry: Entry, { corrections, outdatedBy }: Histories, seen: Seen): FeedbackEntry {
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
    audience: seen.audience,
    author: entry.agent,
    time: entry.time,
    text: [brief, seen.detail && detail, seen.replaces && replaces && `Replaces the wording: "${replaces}"`]
      .filter(Boolean)
      .join("\n"),
    brief,
    detail: seen.detail ? detail : undefined,
    pinned: corrects !== undefined || (isLesson(entry) && !outdatedBy.has(entry)),
    priority: replaces ? 1 : 0,
    isCorrection: type.endsWith("correction") || Boolean(replaces),
    corrects,
    outdatedBy: outdatedBy.get(entry),
  };
}

/** A lesson that nothing later has taken the place of, or only in part. */
function stillStands(entry: Entry, { retired, outdatedBy }: Histories): boolean {
  const leavesSome = ({ outdates }: Correction): boolean =>
    outdates.some(({ id, saysMore }) => id === entry.id && saysMore);
  return isLesson(entry) && !retired.has(entry) && (outdatedBy.get(entry) ?? []).every(leavesSome);
}

/** Notes are redacted before they are compared with an entry, and marks are added to text after it is redacted. */
const redacted = (entry: Entry, redact: Redact): Entry => ({
  ...entry,
  id: redact(entry.id),
  summary: redact(entry.summary),
  replaces: entry.replaces && redact(entry.replaces),
  subject: entry.subject && redact(entry.subject),
});

/** After its last day, a fact replaces nothing. */
const withoutExpired = (entry: Entry, today: string): Entry =>
  (entry.until ?? today) < today ? { ...entry, replaces: undefined } : entry;

export interface Feedback {
  /** An agent's own entries, and what it may see of the others'. */
  collect(agent: Agent): Promise<Partial<Collected>>;
  /** The flags and unflags of all agents that are in force, oldest first. */
  votes(): Entry[];
  /** All that an entry's audience rests on. Slack may have to be asked which channels are private. */
  team(): Promise<Team>;
}

interface FeedbackOptions {
  authors: Agent[];
  notesOf(agent: Agent): Note[];
  channels: Pick<Channels, "resolveAll" | "audienceNamed">;
  ignoreWindows?: boolean;
}

const placeOf = ({ log, id, time }: Entry): string => JSON.stringify([log, id, time]);

const lostWarning = ({ agent, id, note = "" }: Entry): Warning => ({
  source: `feedback:${agent}`,
  message: `${id} marks nothing, as "${shorten(note, 200)}" names no note that ${agent} sees, or several. If the note is still there, log it again with the path that the payload gives.`,
});

export function openFeedback(options: FeedbackOptions, { clock, clean, forgotten }: Tools): Feedback {
  const { authors, notesOf, channels, ignoreWindows } = options;
  const { zone } = clock;
  const isWritten = (entry: Entry): boolean => (entry.time ?? 0) <= clock.until;

  /** Agents that share a workspace share its log. */
  const logs = lazy(() => {
    const byWorkspace = [...groupBy(authors, ({ workspace }) => workspace)].reverse();
    return new Map(byWorkspace.map(([workspace, owners]) => [workspace, readFeedback(owners, zone)]));
  });

  function votes(): Entry[] {
    const own = [...logs().values()].map(({ entries }) =>
      entries.filter((entry) => (entry.note || entry.supersedes) && isWritten(entry)),
    );
    return inForce(own).filter((entry) => isVote(entry) && entry.note);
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

  /** Every agent's entries, with who sees the notes that they correct. */
  const readAll = lazy(async () => {
    if ([...logs().values()].some(({ entries }) => entries.some(({ channel }) => channel))) await channels.resolveAll();
    const known = new Map<string, Audience | undefined>();
    const slackAudience: Team["slackAudience"] = (name) => remember(known, name, () => channels.audienceNamed(name));
    const today = localDate(clock.now, zone);
    const entries = inTimeOrder(
      [...logs().values()].map((log) => log.entries.filter((entry) => isWritten(entry) && !isOnlyVote(entry))),
    ).map((entry) => withoutExpired(redacted(entry, clean.redact), today));
    const aimFor = aimsAmong(entries);
    const histories = historiesOf(entries, { aimOf: aimFor, audienceOf: () => PERSONAL, zone });
    const isPrivate = (entry: Entry): boolean => cameFromSomewherePrivate(entry, { agents: authors, slackAudience });
    const followers = new Set(followersOf(histories, isPrivate).map(placeOf));
    const team: Team = { agents: authors, slackAudience, followsPrivate: (entry) => followers.has(placeOf(entry)) };
    return {
      team,
      entries,
      aimFor,
      enders: endersOf(entries, histories),
      readers: noteReadersOf(histories, { aimOf: aimFor, notesOf, agents: authors }),
    };
  });

  async function collect(agent: Agent): Promise<Partial<Collected>> {
    const { team, entries: all, aimFor, enders, readers } = await readAll();
    const {
      history,
      feedback: { days, from },
    } = agent;
    const audienceFor = (entry: Entry): Audience => audienceOf(entry, team, readers.get(entry));
    const reaches = (audience: Audience | undefined): boolean =>
      audience !== undefined && mayGo(audience, { agent: agent.name });
    const wanted = new Set(
      authors.filter(({ name }) => from === "all" || from.includes(name)).map(({ workspace }) => workspace),
    );
    const isOut = forgotten.keptFrom(agent.name);
    const entries = withoutUnseen(
      all.filter(({ log }) => wanted.has(log)),
      (entry) => reaches(audienceFor(entry)) && !isOut?.(entry.time, entry.summary, entry.replaces),
    );
    const histories = historiesOf(entries, { aimOf: aimFor, audienceOf: audienceFor, zone });
    function itemOf(entry: Entry): FeedbackEntry {
      const audience = audienceFor(entry);
      const detail = reaches(detailAudienceOf(entry, team, audience)) && !isOut?.(entry.time, entry.detail);
      return toItem(entry, histories, { audience, detail, replaces: detail || reaches(readers.get(entry)) });
    }
    const { corrections, retired } = histories;
    const since = ignoreWindows ? Number.NEGATIVE_INFINITY : windowStart(clock.now, days * 24, zone);
    const isRecent = (entry: Entry): boolean => (entry.time ?? since) >= since;
    const keptSince = windowStart(clock.now, history.days * 24, zone);
    const isKept = (entry: Entry): boolean => (entry.time ?? 0) >= keptSince;

    /** A fact has no window. It is also a correction while some text has the wording that it replaces. */
    function itemsOfFact(entry: Entry): Item[] {
      const item = itemOf(entry);
      const later = enders.get(entry);
      const endedBy = later && (entries.includes(later) ? later : "unseen");
      const fact = toFact(entry, { audience: item.audience, detail: item.detail, endedBy });
      return item.corrects ? [fact, { ...item, lapsed: true }] : [fact];
    }

    function itemsOf(entry: Entry): Item[] {
      if (statesFact(entry)) return itemsOfFact(entry);
      if (isRecent(entry)) return corrections.has(entry) || !retired.has(entry) ? [itemOf(entry)] : [];
      const worth = isKept(entry) ? Number.MAX_VALUE : undefined;
      if (corrections.has(entry)) return [{ ...itemOf(entry), lapsed: true, worth }];
      if (worth === undefined || !stillStands(entry, histories)) return [];
      return [{ ...itemOf(entry), section: "Earlier", group: "Feedback", pinned: false, worth }];
    }
    const newest = entries.some(isRecent) ? undefined : entries.at(-1)?.time;
    const lost = [...corrections.keys()].filter(
      (entry) => entry.log === agent.workspace && entry.note && isRecent(entry) && aimFor(entry).isLost,
    );
    return {
      items: entries.flatMap(itemsOf),
      quiet: newest === undefined ? [] : [{ name: "feedback", newest }],
      skipped: entries
        .filter((entry) => isRecent(entry) && retired.has(entry) && !statesFact(entry))
        .map(({ id }): Skipped => ({ id: `feedback:${id}`, section: "Feedback", reason: "superseded" })),
      warnings: [...(logs().get(agent.workspace)?.warnings ?? []), ...lost.map(lostWarning)],
    };
  }
  return { collect, votes, team: async () => (await readAll()).team };
}
