import type { Audience } from "../../base/audience.ts";
import { Fault, messageOf } from "../../base/errors.ts";
import { remember } from "../../base/memo.ts";
import { overdueAt } from "../../base/time/cron.ts";
import { channelKey } from "../../config/channel-key.ts";
import type { Archives } from "../archive/archives.ts";
import { withStored } from "../archive/deletions.ts";
import type { Owner } from "../archive/retention.ts";
import type { Archive } from "../archive/store.ts";
import type { Tools } from "../tools.ts";
import type { Connection } from "./connection.ts";
import { exportReader } from "./export-index.ts";
import { hasCode } from "./fault.ts";
import { Fetcher, type Wanted } from "./fetch.ts";
import { audienceOf, type Channel, refersTo } from "./find.ts";
import { postMaker } from "./posts.ts";
import { reachOf, startOf } from "./reach.ts";
import { type Snapshot, snapshotOfArchive } from "./snapshot.ts";
import type { Progress } from "./store.ts";

export interface ChannelOptions {
  /** Every agent. A channel is read as far, and kept as long, as any agent that lists it needs. */
  readers: Owner[];
  archives: Archives;
  /** An offline run calls a copy stale once it is overdue by this schedule. */
  compileSchedule: string;
  export?: string;
  offline?: boolean;
  fillsArchive?: boolean;
  progress?: (message: string) => void;
}

/** So many of a channel's deletions are remembered, for the conversations that have yet to hear of them. */
const MOST_DELETIONS = 200;

export const itemId = ({ label }: Channel, key: string): string => `slack:${label.replace(/^#/, "")}:${key}`;

/** The channels of one run, each with its archive and its last good copy. */
export class Channels {
  private readonly options: ChannelOptions;
  private readonly connection: Connection;
  private readonly tools: Tools;
  private readonly fetcher: Fetcher;
  private readonly readExport: (wanted: Wanted) => Promise<Snapshot>;
  private readonly opened = new Map<string, Wanted>();
  private readonly snapshots = new Map<string, Promise<Snapshot>>();

  constructor(options: ChannelOptions, connection: Connection, tools: Tools) {
    this.options = options;
    this.connection = connection;
    this.tools = tools;
    this.fetcher = new Fetcher(connection, options.fillsArchive === true, tools);
    this.readExport = exportReader(connection, tools.clock);
  }

  /** Gives a channel, read once a run; or its last good copy, with the reason. Throws when there is neither. */
  async read(reference: string): Promise<Snapshot> {
    if (this.options.offline && !this.options.export) return this.readOffline(reference);
    try {
      return await this.readOnline(reference);
    } catch (error) {
      const stored = hasCode(error, "ambiguous") ? undefined : this.lastGoodCopy(reference);
      if (!stored) throw error;
      return this.keep({ ...stored, failure: this.tools.clean.redact(messageOf(error)) });
    }
  }

  archiveOf(channel: Channel): Archive<Progress> {
    return this.open(channel).archive;
  }

  audienceOf(channel: Channel): Audience {
    return { ...audienceOf(channel), agents: this.readersOf(channel).map(({ name }) => name) };
  }

  /** Finds out which conversation each name in any agent's config stands for, as far as that can be done. */
  async resolveAll(): Promise<void> {
    if (this.options.offline && !this.options.export) return;
    const references = new Set(this.options.readers.flatMap(({ slack }) => slack.channels));
    await Promise.allSettled([...references].map(async (name) => this.connection.directory().channels.resolve(name)));
  }

  /** That of the conversation which goes by a name, if any is listed or known. One that Slack has not told us of counts as private. */
  audienceNamed(name: string): Audience | undefined {
    const { readers } = this.options;
    const references = readers.flatMap(({ slack }) => slack.channels);
    if (references.length === 0) return undefined;
    const { channels } = this.connection.directory();
    const listed = references.flatMap((reference) => channels.recall(reference) ?? []);
    const channel = channels.recall(name) ?? listed.find((one) => refersTo(name, one));
    if (channel) return this.audienceOf(channel);
    const listing = readers.filter(({ slack }) => slack.channels.some((own) => channelKey(own) === channelKey(name)));
    return listing.length > 0 ? { agents: listing.map((reader) => reader.name), isOpen: false } : undefined;
  }

  /** The messages that this run erased as deleted, each with the id of its item. */
  deleted(): { id: string; ts: string }[] {
    return [...this.opened.values()].flatMap(({ channel, archive }) =>
      archive.deleted.filter(({ isHeld }) => !isHeld).map(({ ts }) => ({ id: itemId(channel, ts), ts })),
    );
  }

  private cacheName({ id }: Channel): `slack/${string}` {
    return `${this.connection.cacheFolder}/${encodeURIComponent(id)}`;
  }

  private readersOf(channel: Channel): Owner[] {
    return this.options.readers.filter(({ slack }) =>
      slack.channels.some(
        (name) => refersTo(name, channel) || this.connection.directory().channels.recall(name)?.id === channel.id,
      ),
    );
  }

  private open(channel: Channel): Wanted {
    const { clock, cache, clean } = this.tools;
    return remember(this.opened, channel.id, () => {
      const readers = this.readersOf(channel);
      const archive = this.options.archives.open<Progress>("slack", channel.id, readers);
      const previous = cache.read<Snapshot>(this.cacheName(channel));
      const reach = reachOf(
        readers.map(({ slack }) => slack),
        clock.now,
        clock.zone,
      );
      // A new archive, or one that lives in memory, starts from the last good copy.
      if (previous && !this.options.export && !archive.progress().channel && archive.weeks().length === 0)
        archive.put(previous.posts, withStored);
      // One in memory needs only the windows, unless it is for an export, whose last message may be long before them.
      if (!this.options.export && readers.every(({ history }) => history.days === 0)) archive.since = startOf(reach);
      const toPosts = postMaker({ names: this.connection.directory().names, zone: clock.zone, redact: clean.redact });
      return { channel, archive, previous, reach, toPosts };
    });
  }

  private keep(snapshot: Snapshot): Snapshot {
    const { previous, archive } = this.open(snapshot.channel);
    if (snapshot === previous) return snapshot;
    const kept = { ...snapshot, deleted: [...(previous?.deleted ?? []), ...archive.deleted].slice(-MOST_DELETIONS) };
    this.tools.cache.write(this.cacheName(snapshot.channel), kept);
    return kept;
  }

  /** When the cache is lost, the archive still has the channel. */
  private lastGoodCopy(reference: string): Snapshot | undefined {
    const { clock } = this.tools;
    const archived = (): Channel | undefined =>
      this.options.archives
        .names("slack")
        .map((name) => this.options.archives.progressOf<Progress>("slack", name))
        .sort((a, b) => (b.at ?? 0) - (a.at ?? 0))
        .find(({ channel }) => channel && refersTo(reference, channel))?.channel;
    const channel = this.connection.directory().channels.recall(reference) ?? archived();
    if (!channel) return undefined;
    const { previous, archive } = this.open(channel);
    const { at } = archive.progress();
    if (previous || at === undefined) return previous;
    const reach = reachOf(
      this.readersOf(channel).map(({ slack }) => slack),
      Math.min(at, clock.now),
      clock.zone,
    );
    return { ...snapshotOfArchive(archive, channel, startOf(reach), clock.until), at };
  }

  private readOffline(reference: string): Snapshot {
    const { clock } = this.tools;
    const stored = this.lastGoodCopy(reference);
    if (!stored) throw new Fault("It has not been fetched yet. Run `boot-payload compile`.");
    const isOld = stored.at !== null && clock.now > overdueAt(this.options.compileSchedule, stored.at, clock.zone);
    return isOld ? { failure: "It has not been fetched lately. Run `boot-payload compile`.", ...stored } : stored;
  }

  private async readOnline(reference: string): Promise<Snapshot> {
    const resolved = this.connection.directory().channels.resolve(reference);
    this.fetcher.waitFor(resolved);
    const channel = await resolved;
    return remember(this.snapshots, channel.id, async () => {
      this.options.progress?.(`Reading Slack ${channel.label}`);
      const wanted = this.open(channel);
      return this.keep(await (this.options.export ? this.readExport(wanted) : this.fetcher.read(wanted)));
    });
  }
}
