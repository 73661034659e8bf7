/** Which channels a briefing may read, and whose text it may post where. */

import { mayGo } from "../../base/audience.ts";
import { Fault } from "../../base/errors.ts";
import { channelKey } from "../../config/channel-key.ts";
import type { Agent } from "../../config/schema.ts";
import type { Directory } from "../../sources/slack/directory.ts";
import { audienceOf, type Channel, refersTo, roomOf } from "../../sources/slack/find.ts";
import { whyClosed } from "../../sources/slack/post.ts";
import type { Declaration } from "./declarations.ts";

/** The channel that a file names, if the config gives it to the agent. A name that it does not give is never looked up. */
async function allowed(reference: string, agent: Agent, { channels }: Directory): Promise<Channel> {
  const same = agent.slack.channels.find((own) => channelKey(own) === channelKey(reference));
  if (same) return channels.resolve(same);
  const own = await Promise.all(agent.slack.channels.map((name) => channels.resolve(name).catch(() => undefined)));
  const match = own.find(
    (channel) => channel && (refersTo(reference, channel) || channels.recall(reference)?.id === channel.id),
  );
  if (!match)
    throw new Fault(
      `${reference} is not among this agent's channels. Add it to agents.${agent.name}.slack.channels, or take it out of the file.`,
    );
  return match;
}

function whyRefused(source: Channel, target: Channel): string | undefined {
  if (mayGo(audienceOf(source), { room: roomOf(target) })) return undefined;
  if (source.isPrivate)
    return `${source.label} is private, so its text is posted only back to it. Give it a briefing of its own.`;
  return `${source.label} was left out, as ${whyClosed(target)}`;
}

export interface Route {
  target: Channel;
  sources: Channel[];
  /** Why the other channels that the file names are left out. */
  refusals: string[];
}

/** Throws when the file names a channel that is not the agent's. */
export async function routeOf(
  { agent, target: reference, channels }: Declaration,
  directory: Directory,
): Promise<Route> {
  const target = await allowed(reference, agent, directory);
  const named = await Promise.all(channels.map((name) => allowed(name, agent, directory)));
  const distinct = [...new Map(named.map((channel) => [channel.id, channel])).values()];
  return {
    target,
    sources: distinct.filter((source) => !whyRefused(source, target)),
    refusals: distinct.flatMap((source) => whyRefused(source, target) ?? []),
  };
}
