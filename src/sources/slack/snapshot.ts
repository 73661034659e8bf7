import { messageOf } from "../../base/errors.ts";
import { plural } from "../../base/text/strings.ts";
import { lastActivity, messagesOf, newestFirst, type Post, timeOf } from "../archive/post.ts";
import type { Archive, Deletion } from "../archive/store.ts";
import type { Channel } from "./find.ts";
import type { Scan } from "./scan.ts";
import type { Page } from "./transport.ts";
import type { WatchState } from "./watch.ts";

/** A channel's windows as last read, formatted and redacted. It is the last good copy. */
export interface Snapshot {
  channel: Channel;
  /** When all of it was last fresh, if ever. */
  at: number | null;
  /** Newest first. */
  posts: Post[];
  /** The latest deletions, oldest first. */
  deleted?: Deletion[];
  watch?: WatchState;
  /** Changes to what is older than this may go unseen for more than a day. */
  watchedSince?: number;
  /** The time of the newest message before `posts`. */
  newestBefore?: number;
  /** The time at which the scan stopped, when history goes on beyond it. */
  scannedTo?: number;
  limited: boolean;
  throttled: boolean;
  /** Why some or all of it is stale. */
  failure?: string;
  faults: Required<Page>["faults"];
  /** For an export: what it was made from, and for which windows. */
  madeFrom?: string;
}

/** Every thread that a snapshot has, with the time of its last reply. */
export const knownThreads = (snapshot: Snapshot | undefined): Map<string, number> =>
  new Map(snapshot?.posts.flatMap(({ ts, latest }): [string, number][] => (latest ? [[ts, latest]] : [])));

const newestBefore = (times: number[], since: number): number | undefined =>
  times.reduce((most, time) => (time < since ? Math.max(most, time) : most), 0) || undefined;

/** The archived posts in which something happened from `since` on. */
export function snapshotOfArchive(archive: Archive, channel: Channel, since: number, until: number): Snapshot {
  const weeks = [...archive.summaries].filter(([week]) => Date.parse(week) <= until);
  const read = weeks.filter(([, { latest }]) => latest >= since).flatMap(([week]) => archive.read(week));
  const times = [...weeks.map(([, { latest }]) => latest), ...read.flatMap(messagesOf).map(({ ts }) => timeOf(ts))];
  return {
    channel,
    at: null,
    posts: read.filter((post) => lastActivity(post) >= since && timeOf(post.ts) <= until).sort(newestFirst),
    newestBefore: newestBefore(times, since),
    limited: false,
    throttled: false,
    faults: [],
  };
}

export function failureOf({ interruption, failedThreads }: Scan): string | undefined {
  if (interruption && !interruption.harmless) return messageOf(interruption.error);
  const [first] = [...failedThreads.values()].sort();
  return first && `${plural(failedThreads.size, "thread")} could not be read. ${first}`;
}

/** Adds what only a scan knows. It may have met messages that are too old to be archived. */
export function withScan(snapshot: Snapshot, { history, hasMore, limited, throttled }: Scan, since: number): Snapshot {
  const times = history.flatMap(({ ts, latest_reply }) => [timeOf(ts), timeOf(latest_reply)]);
  return {
    ...snapshot,
    newestBefore: newestBefore([...times, snapshot.newestBefore ?? 0], since),
    scannedTo: hasMore ? timeOf(history.at(-1)?.ts) : undefined,
    limited,
    throttled,
  };
}
