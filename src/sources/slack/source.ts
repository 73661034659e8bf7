import type { Collected, Warning } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import { oncePerOptions, remember } from "../../base/memo.ts";
import { lastPart } from "../../base/text/strings.ts";
import { iso, windowStart } from "../../base/time/zone.ts";
import { channelKey, isChannelId } from "../../config/channel-key.ts";
import type { AgentArchive, ToItem } from "../archive/agent-archive.ts";
import { itemsOfPosts } from "../archive/agent-archive.ts";
import type { Owner } from "../archive/retention.ts";
import { daysKept } from "../archive/retention.ts";
import { troublesOf } from "../archive/troubles.ts";
import type { Tools } from "../tools.ts";
import { type ChannelOptions, Channels } from "./channels.ts";
import type { Connection, ConnectionOptions } from "./connection.ts";
import { connect } from "./connection.ts";
import { type Channel, refersTo } from "./find.ts";
import { type Reach, reachOf, startOf } from "./reach.ts";
import type { Snapshot } from "./snapshot.ts";
import { itemMaker, viewOf } from "./view.ts";

export interface Slack {
  connection: Connection;
  channels: Channels;
  /** An agent's channels. Each fails, and falls back to its last good copy, on its own. */
  collect(agent: Owner): Promise<Partial<Collected>>;
  /** The archives that `collect` found for the agent. */
  archivesOf(agent: Owner): AgentArchive[];
}

/** A stale copy's windows count back from when it was read. Otherwise a long outage would leave it empty. */
function windowEnd({ failure, at, posts }: Snapshot, now: number): number {
  const isWhollyStale = failure && at !== null && !posts.some(({ ts }) => Number(ts) * 1000 > at);
  return isWhollyStale ? Math.min(at, now) : now;
}

/** A renamed channel is followed by its id, which only the cache remembers. */
function renamed(reference: string, channel: Channel): Warning[] {
  const withoutWorkspace = { ...channel, label: lastPart(channel.label) };
  if (isChannelId(reference) || reference.startsWith("@") || refersTo(lastPart(reference), withoutWorkspace)) return [];
  const message = `${reference} has been renamed ${channel.label}, and is still read. Write its new name or ${channel.id} in slack.channels. For another channel that has taken the old name, write that one's id.`;
  return [{ source: "slack", message }];
}

const weightOf = (reference: string, { slack }: Owner): number =>
  Object.entries(slack.weights).find(([name]) => channelKey(name) === channelKey(reference))?.[1] ?? 1;

export function openSlack(
  options: ConnectionOptions & ChannelOptions & { owner: string[]; ignoreWindows?: boolean },
  tools: Tools,
): Slack {
  const { clock } = tools;
  const connection = connect(options, tools);
  const channels = new Channels(options, connection, tools);
  const viewers = new Map<Snapshot, (reach: Reach) => Collected>();

  const shelves = new Map<Owner, AgentArchive[]>();

  const makerFor = (channel: Channel): ToItem => itemMaker(channel, channels.audienceOf(channel), options.owner);

  function shelve(channel: Channel, weight: number, agent: Owner): AgentArchive[] {
    const days = daysKept(agent, "slack");
    if (days === 0) return [];
    const toItem = makerFor(channel);
    return [
      {
        name: channel.id,
        id: `slack/${channel.id}`,
        archive: channels.archiveOf(channel),
        toItem: (message, parent) => ({ ...toItem(message, parent), weight }),
        basis: JSON.stringify([channel, channels.audienceOf(channel), options.owner, weight]),
        since: options.archives.startOf(days),
        windowStart: windowStart(clock.now, agent.slack.days * 24, clock.zone),
      },
    ];
  }

  /** What the agent may see of the last good copy and cannot find in the archive. */
  function unarchived({ channel, posts }: Snapshot, agent: Owner): Collected {
    const archive = agent.history.days > 0 ? channels.archiveOf(channel) : undefined;
    const since = archive ? 0 : startOf(reachOf([agent.slack], clock.now, clock.zone));
    const missing = posts.filter(({ ts }) => !archive?.get(ts)).reverse();
    return merge([{ items: itemsOfPosts(missing, { toItem: makerFor(channel), since }, clock.until) }]);
  }

  function view(snapshot: Snapshot, agent: Owner): Collected {
    if (options.ignoreWindows) return unarchived(snapshot, agent);
    const viewer = remember(viewers, snapshot, () =>
      oncePerOptions((reach: Reach) => viewOf(snapshot, reach, makerFor(snapshot.channel), clock)),
    );
    return viewer(reachOf([agent.slack], windowEnd(snapshot, clock.now), clock.zone));
  }

  async function collect(agent: Owner): Promise<Partial<Collected>> {
    const references = agent.slack.channels;
    if (references.length === 0) return {};
    const results = await Promise.allSettled(references.map((reference) => channels.read(reference)));
    const read = new Map<string, Channel>();
    const archives: AgentArchive[] = [];
    const parts = results.map((result, index): Partial<Collected> => {
      const source = `slack:${references[index]?.replace(/^#/, "")}`;
      if (result.status === "rejected") return { stale: [{ source, since: null, message: messageOf(result.reason) }] };
      const { channel, failure, at } = result.value;
      const warnings = renamed(references[index] ?? "", channel);
      if (read.has(channel.id)) return { warnings };
      read.set(channel.id, channel);
      const stale = failure ? [{ source, since: at === null ? null : iso(at), message: failure }] : [];
      const shown = view(result.value, agent);
      const weight = weightOf(references[index] ?? "", agent);
      archives.push(...shelve(channel, weight, agent));
      const items = shown.items.map((item) => ({ ...item, weight }));
      return { ...shown, items, stale, warnings: [...shown.warnings, ...warnings] };
    });
    shelves.set(agent, archives);
    const troubles = [...read.values()].map((channel) =>
      troublesOf(channels.archiveOf(channel), "slack", channel.label),
    );
    const warnings = [...connection.directory().faults].sort().map((message) => ({ source: "slack", message }));
    return merge([...parts, { warnings }, ...troubles]);
  }

  return { connection, channels, collect, archivesOf: (agent) => shelves.get(agent) ?? [] };
}
