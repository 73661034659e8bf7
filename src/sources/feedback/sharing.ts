/** Who sees an entry of a feedback log. Agents learn from each other's mistakes, and from little else. */

import { type Audience, narrowest, OPEN, onlyFor } from "../../base/audience.ts";
import { fold } from "../../base/text/strings.ts";
import type { Agent } from "../../config/schema.ts";
import type { Entry } from "./entry.ts";

const LESSONS = ["behavior_correction", "self_correction", "draft_rejected"];
/** Any other `channel` may be a private one in Slack. */
const MEDIA = [
  "email",
  "mail",
  "whatsapp",
  "imessage",
  "sms",
  "telegram",
  "signal",
  "discord",
  "slack",
  "conversations",
];

export interface Team {
  agents: Agent[];
  /** That of the Slack conversation which goes by a name, if one does. */
  slackAudience(name: string): Audience | undefined;
  /** Whether an entry takes the place of a private one, or outdates it. */
  followsPrivate(entry: Entry): boolean;
}

/** The agents that see the notes which an entry corrects or flags, and whether other people may. */
export type NoteReaders = Required<Omit<Audience, "room">>;

export const NO_NOTE: NoteReaders = { agents: [], isOpen: false };

const ownersOf = ({ log }: Entry, { agents }: Team): string[] =>
  agents.filter(({ workspace }) => workspace === log).map(({ name }) => name);

/** That of the Slack conversation which an entry is about, if it may be about one. */
function slackOrigin({ channel }: Entry, team: Omit<Team, "followsPrivate">): Audience | undefined {
  if (channel === undefined) return undefined;
  const media = [...MEDIA, ...team.agents.flatMap(({ inbox }) => inbox?.channels.map(fold) ?? [])];
  return team.slackAudience(channel) ?? (media.includes(fold(channel)) ? undefined : onlyFor());
}

/** It says so, or names a place that not everyone reads. */
export const cameFromSomewherePrivate = (entry: Entry, team: Omit<Team, "followsPrivate">): boolean =>
  entry.share === false || (entry.channel !== undefined && !slackOrigin(entry, team)?.isOpen);

/** That of an entry's summary. */
export function audienceOf(entry: Entry, team: Team, notes = NO_NOTE): Audience {
  const { agent, type, channel } = entry;
  const share = entry.share ?? (team.followsPrivate(entry) ? false : undefined);
  const readers = cameFromSomewherePrivate(entry, team) ? NO_NOTE : notes;
  const slack = slackOrigin(entry, team);
  if (share === false) return slack ? onlyFor(agent) : onlyFor(...ownersOf(entry, team));
  if (slack) return { ...slack, agents: [agent, ...(slack.agents ?? []), ...readers.agents] };
  if (share) return OPEN;
  if (LESSONS.includes(type)) return { isOpen: channel === undefined };
  return { agents: [...ownersOf(entry, team), ...readers.agents], isOpen: readers.isOpen };
}

/** That of its `detail`, given that of its summary. */
export const detailAudienceOf = (entry: Entry, team: Team, summary: Audience): Audience =>
  entry.share ? summary : narrowest(summary, onlyFor(...ownersOf(entry, team)));
