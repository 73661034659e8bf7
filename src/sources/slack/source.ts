import { messageOf } from "../../base/errors.ts";
import type { Collected } from "../../base/item.ts";
import { merge } from "../../base/item.ts";
import { oncePerOptions, remember } from "../../base/memo.ts";
import { iso } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { ChannelOptions, ReadChannel } from "./channels.ts";
import { channelReader, reachOf } from "./channels.ts";
import type { Connection, ConnectionOptions } from "./connection.ts";
import { connect } from "./connection.ts";
import type { Reach } from "./scan.ts";
import type { Snapshot } from "./snapshot.ts";
import { viewOf } from "./view.ts";

const EVERYTHING: Reach = { messages: Number.POSITIVE_INFINITY, scan: 0, since: 1, threadsSince: 1 };

export interface Slack {
  connection: Connection;
  readChannel: ReadChannel;
  /** An agent's channels. Each fails, and falls back to its last good copy, on its own. */
  collect(settings: Agent["slack"]): Promise<Partial<Collected>>;
}

/** A stale copy's windows count back from when it was read. Otherwise a long outage would leave it empty. */
function windowEnd({ failure, at, posts }: Snapshot, now: number): number {
  const isWhollyStale = failure && at !== null && !posts.some(({ ts }) => Number(ts) * 1000 > at);
  return isWhollyStale ? Math.min(at, now) : now;
}

export function openSlack(options: ConnectionOptions & ChannelOptions, tools: Tools): Slack {
  const { clock } = tools;
  const connection = connect(options, tools);
  const readChannel = channelReader(options, connection, tools);
  const viewers = new Map<Snapshot, (reach: Reach) => Collected>();

  function view(snapshot: Snapshot, settings: Agent["slack"]): Collected {
    const viewer = remember(viewers, snapshot, () => oncePerOptions((reach: Reach) => viewOf(snapshot, reach, clock)));
    return viewer(options.ignoreWindows ? EVERYTHING : reachOf([settings], windowEnd(snapshot, clock.now), clock.zone));
  }

  async function collect(settings: Agent["slack"]): Promise<Partial<Collected>> {
    if (settings.channels.length === 0) return {};
    const results = await Promise.allSettled(settings.channels.map((reference) => readChannel(reference)));
    const shown = new Set<string>();
    const parts = results.map((result, index): Partial<Collected> => {
      const source = `slack:${settings.channels[index]?.replace(/^#/, "")}`;
      if (result.status === "rejected") return { stale: [{ source, since: null, message: messageOf(result.reason) }] };
      const { channel, failure, at } = result.value;
      if (shown.has(channel.id)) return {};
      shown.add(channel.id);
      const stale = failure ? [{ source, since: at === null ? null : iso(at), message: failure }] : [];
      return { ...view(result.value, settings), stale };
    });
    const warnings = [...connection.directory().faults].sort().map((message) => ({ source: "slack", message }));
    return merge([...parts, { warnings }]);
  }

  return { connection, readChannel, collect };
}
