import { Fault, messageOf } from "../../base/errors.ts";
import { remember } from "../../base/memo.ts";
import { overdueAt } from "../../base/time/cron.ts";
import { windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { Connection } from "./connection.ts";
import { type Channel, refersTo } from "./directory.ts";
import { hasCode } from "./fault.ts";
import { type Reach, scanChannel } from "./scan.ts";
import { type Snapshot, toSnapshot } from "./snapshot.ts";

export function reachOf(settings: Agent["slack"][], now: number, zone: string): Reach {
  const most = (key: Exclude<keyof Agent["slack"], "channels">): number =>
    Math.max(0, ...settings.map((slack) => slack[key]));
  return {
    messages: most("messages"),
    scan: most("scan"),
    since: windowStart(now, most("days") * 24, zone),
    threadsSince: windowStart(now, most("threadHours"), zone),
  };
}

export interface ChannelOptions {
  /** Every agent's Slack settings. A channel is read as far as any agent that lists it needs. */
  readers: Agent["slack"][];
  /** An offline run calls a copy stale once it is overdue by this schedule. */
  compileSchedule: string;
  export?: string;
  offline?: boolean;
  ignoreWindows?: boolean;
  progress?: (message: string) => void;
}

/** Gives a channel, read once a run; or its last good copy, with the reason. Throws when there is neither. */
export type ReadChannel = (reference: string) => Promise<Snapshot>;

export function channelReader(options: ChannelOptions, connection: Connection, tools: Tools): ReadChannel {
  const { clock, cache, clean } = tools;
  const fetched = new Map<string, Promise<Snapshot>>();
  const copies = new Map<string, Snapshot | undefined>();
  const urgent: Promise<unknown>[] = [];
  const cacheName = ({ id }: Channel): string => `${connection.cacheFolder}/${encodeURIComponent(id)}`;

  function lastGoodCopy(channel: Channel | undefined): Snapshot | undefined {
    return channel && remember(copies, channel.id, () => cache.read<Snapshot>(cacheName(channel))?.data);
  }

  function keep(snapshot: Snapshot): Snapshot {
    cache.write(cacheName(snapshot.channel), () => ({ data: snapshot }));
    return snapshot;
  }

  async function fetchChannel(channel: Channel): Promise<Snapshot> {
    options.progress?.(`Reading Slack ${channel.label}`);
    const { names, learn, forget } = connection.directory();
    const previous = lastGoodCopy(channel);
    const readers = options.readers.filter(({ channels }) => channels.some((name) => refersTo(name, channel)));
    const reach = reachOf(readers, clock.now, clock.zone);
    const wholeHistory = { ...reach, scan: Number.POSITIVE_INFINITY, since: 0, threadsSince: 0 };
    // An export is read whole, so what an earlier run knew must not change the result.
    const earlierPosts = options.export ? [] : (previous?.posts ?? []);
    const scan = await scanChannel(channel.id, options.ignoreWindows ? wholeHistory : reach, {
      transport: await connection.transport(),
      until: clock.until,
      known: new Map(earlierPosts.flatMap(({ ts, latest }) => (latest ? [[ts, latest]] : []))),
      urgent,
      learn,
    });
    if (scan.interruption && scan.history.length === 0) {
      // The name may have passed to another channel.
      if (hasCode(scan.interruption.error, "channel_not_found", "not_in_channel")) forget(channel.label);
      throw scan.interruption.error;
    }
    return keep(toSnapshot(scan, { channel, previous, now: clock.now, names, redact: clean.redact }));
  }

  function readOffline(reference: string): Snapshot {
    const stored = lastGoodCopy(connection.directory().recall(reference));
    if (!stored) throw new Fault("It has not been fetched yet. Run `boot-payload compile`.");
    const isOld = stored.at !== null && clock.now > overdueAt(options.compileSchedule, stored.at, clock.zone);
    return isOld ? { failure: "It has not been fetched lately. Run `boot-payload compile`.", ...stored } : stored;
  }

  return async (reference) => {
    if (options.offline && !options.export) return readOffline(reference);
    try {
      const channel = await connection.directory().resolve(reference);
      return await remember(fetched, channel.id, () => fetchChannel(channel));
    } catch (error) {
      const stored = lastGoodCopy(connection.directory().recall(reference));
      if (!stored) throw error;
      return keep({ ...stored, failure: clean.redact(messageOf(error)) });
    }
  };
}
