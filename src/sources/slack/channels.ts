import { Fault, messageOf } from "../../base/errors.ts";
import { remember } from "../../base/memo.ts";
import { overdueAt } from "../../base/time/cron.ts";
import type { Agent } from "../../config/schema.ts";
import type { Archives } from "../archive/archives.ts";
import { withStored } from "../archive/deletions.ts";
import type { Owner } from "../archive/retention.ts";
import type { Archive } from "../archive/store.ts";
import type { Tools } from "../tools.ts";
import type { Connection } from "./connection.ts";
import { exportReader } from "./export-index.ts";
import { hasCode } from "./fault.ts";
import { fetcher, type Wanted } from "./fetch.ts";
import { type Channel, refersTo } from "./find.ts";
import { postMaker } from "./posts.ts";
import { reachOf, startOf } from "./reach.ts";
import { type Snapshot, snapshotOfArchive } from "./snapshot.ts";
import type { Progress } from "./store.ts";

export type Reader = Owner & Pick<Agent, "budget">;

export interface ChannelOptions {
  /** Every agent. A channel is read as far, and kept as long, as any agent that lists it needs. */
  readers: Reader[];
  archives: Archives;
  /** An offline run calls a copy stale once it is overdue by this schedule. */
  compileSchedule: string;
  export?: string;
  offline?: boolean;
  fillsArchive?: boolean;
  progress?: (message: string) => void;
}

export interface Channels {
  /** Gives a channel, read once a run; or its last good copy, with the reason. Throws when there is neither. */
  read(reference: string): Promise<Snapshot>;
  archiveOf(channel: Channel): Archive<Progress>;
  /** The ids of the items whose messages this run erased as deleted. */
  deleted(): string[];
}

/** So many of a channel's deletions are remembered, for the conversations that have yet to hear of them. */
const MOST_DELETIONS = 200;

export const itemId = ({ label }: Channel, key: string): string => `slack:${label.replace(/^#/, "")}:${key}`;

export function openChannels(options: ChannelOptions, connection: Connection, tools: Tools): Channels {
  const { clock, cache, clean } = tools;
  const { archives } = options;
  const opened = new Map<string, Wanted>();
  const snapshots = new Map<string, Promise<Snapshot>>();
  const fetch = fetcher(connection, options.fillsArchive === true, tools);
  const readExport = exportReader(connection, clock);
  const cacheName = ({ id }: Channel) => `${connection.cacheFolder}/${encodeURIComponent(id)}` as const;
  const readersOf = (channel: Channel): Reader[] =>
    options.readers.filter(({ slack }) =>
      slack.channels.some((name) => refersTo(name, channel) || connection.directory().recall(name)?.id === channel.id),
    );

  const open = (channel: Channel): Wanted =>
    remember(opened, channel.id, () => {
      const readers = readersOf(channel);
      const archive = archives.open<Progress>("slack", channel.id, readers);
      const previous = cache.read<Snapshot>(cacheName(channel));
      const reach = reachOf(
        readers.map(({ slack }) => slack),
        clock.now,
        clock.zone,
      );
      // A new archive, or one that lives in memory, starts from the last good copy.
      if (previous && !options.export && !archive.progress().channel && archive.weeks().length === 0)
        archive.put(previous.posts, withStored);
      // One in memory needs only the windows, unless it is for an export, whose last message may be long before them.
      if (!options.export && readers.every(({ history }) => history.days === 0)) archive.since = startOf(reach);
      const toPosts = postMaker({ names: connection.directory().names, zone: clock.zone, redact: clean.redact });
      return { channel, archive, previous, reach, toPosts };
    });

  function keep(snapshot: Snapshot): Snapshot {
    const { previous, archive } = open(snapshot.channel);
    if (snapshot === previous) return snapshot;
    const kept = { ...snapshot, deleted: [...(previous?.deleted ?? []), ...archive.deleted].slice(-MOST_DELETIONS) };
    cache.write(cacheName(snapshot.channel), kept);
    return kept;
  }

  /** When the cache is lost, the archive still has the channel. */
  function lastGoodCopy(reference: string): Snapshot | undefined {
    const archived = (): Channel | undefined =>
      archives
        .names("slack")
        .map((name) => archives.progressOf<Progress>("slack", name))
        .sort((a, b) => (b.at ?? 0) - (a.at ?? 0))
        .find(({ channel }) => channel && refersTo(reference, channel))?.channel;
    const channel = connection.directory().recall(reference) ?? archived();
    if (!channel) return undefined;
    const { previous, archive } = open(channel);
    const { at } = archive.progress();
    if (previous || at === undefined) return previous;
    const reach = reachOf(
      readersOf(channel).map(({ slack }) => slack),
      Math.min(at, clock.now),
      clock.zone,
    );
    return { ...snapshotOfArchive(archive, channel, startOf(reach), clock.until), at };
  }

  function readOffline(reference: string): Snapshot {
    const stored = lastGoodCopy(reference);
    if (!stored) throw new Fault("It has not been fetched yet. Run `boot-payload compile`.");
    const isOld = stored.at !== null && clock.now > overdueAt(options.compileSchedule, stored.at, clock.zone);
    return isOld ? { failure: "It has not been fetched lately. Run `boot-payload compile`.", ...stored } : stored;
  }

  async function readOnline(reference: string): Promise<Snapshot> {
    const resolved = connection.directory().resolve(reference);
    fetch.waitFor(resolved);
    const channel = await resolved;
    return remember(snapshots, channel.id, () => {
      options.progress?.(`Reading Slack ${channel.label}`);
      return (options.export ? readExport : fetch.read)(open(channel)).then(keep);
    });
  }

  return {
    archiveOf: (channel) => open(channel).archive,
    deleted: () =>
      [...opened.values()].flatMap(({ channel, archive }) =>
        archive.deleted.filter(({ isHeld }) => !isHeld).map(({ ts }) => itemId(channel, ts)),
      ),
    async read(reference) {
      if (options.offline && !options.export) return readOffline(reference);
      try {
        return await readOnline(reference);
      } catch (error) {
        const stored = hasCode(error, "ambiguous") ? undefined : lastGoodCopy(reference);
        if (!stored) throw error;
        return keep({ ...stored, failure: clean.redact(messageOf(error)) });
      }
    },
  };
}
