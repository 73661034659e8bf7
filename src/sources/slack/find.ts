/** Finds the conversation that a name in the config stands for. */

import type { Audience, Room } from "../../base/audience.ts";
import { fold, suggest } from "../../base/text/strings.ts";
import { channelKey } from "../../config/channel-key.ts";
import { SlackFault } from "./fault.ts";
import type { Conversation } from "./transport.ts";

export interface Channel {
  id: string;
  /** `#sales`, or `@ada` for a direct message. */
  label: string;
  isPrivate: boolean;
  /** Another company can read it, or has been invited to. Undefined when Slack would not say. */
  isShared?: boolean;
}

/** Where a conversation's messages may go, whichever agents read it. */
export const audienceOf = ({ id, isPrivate }: Channel): Audience => ({ isOpen: !isPrivate, room: id });

export const roomOf = ({ id, isShared }: Channel): Room => ({ id, hasOutsiders: isShared !== false });

export const refersTo = (reference: string, { id, label }: Channel): boolean =>
  reference === id || fold(channelKey(reference)) === fold(label).replace(/^#/, "");

export interface Candidate {
  conversation: Conversation;
  channel: Channel;
  /** What else it answers to: a channel's name with and without its workspace, or any name of a direct message's people. */
  aliases: string[];
}

export interface Search {
  /** The channels or the direct messages that the bot is in, or all that it can see. */
  candidates(scope: "joined" | "all"): Promise<Candidate[]>;
  /** What the name stood for when it was last looked up. */
  knownId: string | undefined;
  /** What to add when nothing is found. */
  advice(): string;
}

function theOnly(name: string, matches: Candidate[]): Channel | undefined {
  if (matches.length <= 1) return matches[0]?.channel;
  const choices = matches.slice(0, 10).map(({ channel }) => `${channel.id} (${channel.label})`);
  throw new SlackFault(
    "ambiguous",
    `${matches.length} conversations go by ${name}, so none was read. Write the id of the one you mean: ${choices.join(", ")}.`,
  );
}

/** A channel that was renamed is followed, for as long as it is in use and the bot is in it. `name` is a key. */
export async function findByName(name: string, { candidates, knownId, advice }: Search): Promise<Channel> {
  const isDirect = name.startsWith("@");
  const isKnown = ({ channel }: Candidate): boolean => !isDirect && channel.id === knownId;
  const seen = new Map<string, Candidate>();
  for (const scope of ["joined", "all"] as const) {
    const found = await candidates(scope);
    const followed = found.find(isKnown);
    if (followed && !followed.conversation.is_archived && followed.conversation.is_member !== false)
      return followed.channel;
    const labelled = found.filter(({ channel }) => refersTo(name, channel));
    const named = found.filter(({ channel, aliases }) => refersTo(name, channel) || aliases.map(fold).includes(name));
    const match = theOnly(name, labelled.length > 0 && !isDirect ? labelled : named);
    if (match) return match;
    for (const candidate of found) seen.set(candidate.channel.id, candidate);
  }
  const all = [...seen.values()];
  const renamed = all.filter(({ conversation }) => conversation.previous_names?.map(fold).includes(name));
  const match = all.find(isKnown)?.channel ?? theOnly(name, renamed);
  if (match) return match;
  const labels = all.map(({ channel }) => channel.label);
  throw new SlackFault(
    "channel_not_found",
    `There is no such ${isDirect ? "direct message" : "channel"}.${suggest(isDirect ? name : `#${name}`, labels)}${advice()}`,
  );
}
