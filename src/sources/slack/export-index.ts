/** An export is read into the archive once, and again only when it changes or the archive loses something. */

import type { Clock } from "../../base/time/clock.ts";
import { DAY, HOUR, windowStart } from "../../base/time/zone.ts";
import { type Between, instantOf, isBetween, type Place, takeIn, withStored } from "../archive/deletions.ts";
import { type ArchivedMessage, messagesOf, type Post } from "../archive/post.ts";
import type { Archive } from "../archive/store.ts";
import type { Connection } from "./connection.ts";
import type { Wanted } from "./fetch.ts";
import { EVERYTHING, startOf } from "./reach.ts";
import { type Scan, scanChannel } from "./scan.ts";
import { type Snapshot, snapshotOfArchive } from "./snapshot.ts";
import { evidenceOf, type Progress } from "./store.ts";
import { MISSING_PARENT } from "./transport.ts";

/** A day's file follows the workspace's time zone, which an export does not name. */
const ZONE_MARGIN = 14 * HOUR;

const NOWHERE: Between = [0, 0];

/**
 * Where the export has every message that still exists: from the channel's oldest, as retention may have taken what came
 * before. It was made at some time of its last day, so that day counts only when all that is stored came from an export no newer.
 */
function spanOf({ days, faults, history, threads, earlier }: Scan, progress: Partial<Progress>): Between {
  if (!days || faults.some(({ message }) => message.startsWith("skipped"))) return NOWHERE;
  const fromBefore = new Set([...(earlier?.edited ?? []), ...(earlier?.deleted ?? [])]);
  const times = [history, ...threads.values()]
    .flat()
    .filter(({ ts, text }) => text !== MISSING_PARENT && !fromBefore.has(ts))
    .map(({ ts }) => instantOf(ts))
    .sort((a, b) => a - b);
  const [, last] = days;
  const isNewest = progress.at === undefined && last >= (progress.export?.days?.[1] ?? Infinity);
  const end = isNewest ? last + DAY + ZONE_MARGIN : last - ZONE_MARGIN;
  return [times[0] ?? Infinity, Math.max(end, times.at(-1) ?? 0)];
}

/** The stored threads that hold any of these messages. An export's record of a change does not name the thread. */
function threadsHolding(archive: Archive, timestamps: Set<string>): Post[] {
  if (timestamps.size === 0) return [];
  const isHit = (post: Post): boolean => messagesOf(post).some(({ ts }) => timestamps.has(ts));
  return archive.weeks().flatMap((week) => archive.read(week).filter(isHit));
}

/** Applies the export's edits of messages that an earlier export brought, and gives its other posts. */
function withoutEditsOfStored(archive: Archive, posts: Post[], edited: Set<string>): Post[] {
  const threads = threadsHolding(archive, edited);
  const stored = new Set(threads.flatMap(messagesOf).map(({ ts }) => ts));
  const isEdit = ({ ts, replies }: Post): boolean => edited.has(ts) && stored.has(ts) && !replies;
  const texts = new Map(posts.filter(isEdit).map(({ ts, text }) => [ts, text]));
  const current = <Old extends ArchivedMessage>(old: Old): Old => ({ ...old, text: texts.get(old.ts) ?? old.text });
  archive.put(
    threads.map((post) => ({ ...current(post), replies: post.replies?.map(current) })),
    withStored,
  );
  return posts.filter((post) => !isEdit(post));
}

/** What the export records as deleted, and the parents that it lacks where it should have them. */
function deletedIn(archive: Archive, posts: Post[], recorded: Set<string>, span: Between): Place[] {
  const lacking = posts.filter(({ ts, text }) => text === MISSING_PARENT && isBetween(ts, span));
  return [
    ...lacking.map(({ ts }) => ({ ts, thread: ts })),
    ...threadsHolding(archive, recorded).flatMap((post) =>
      messagesOf(post)
        .filter(({ ts }) => recorded.has(ts))
        .map(({ ts }) => ({ ts, thread: post.ts })),
    ),
  ].filter(({ ts }) => archive.get(ts)?.text !== MISSING_PARENT);
}

async function index({ channel, archive, toPosts }: Wanted, connection: Connection): Promise<void> {
  const context = { transport: await connection.transport(), until: Number.POSITIVE_INFINITY, urgent: [] };
  const scan = await scanChannel(channel.id, EVERYTHING, {
    ...context,
    known: new Map(),
    stored: () => undefined,
    learn: connection.directory().learn,
  });
  if (scan.interruption) throw scan.interruption.error;
  const posts = withoutEditsOfStored(
    archive,
    toPosts(scan, () => undefined),
    new Set(scan.earlier?.edited),
  );
  const span = spanOf(scan, archive.progress());
  const { served, deleted } = evidenceOf(scan, 0);
  // A stand-in for a parent never replaces the parent itself.
  const withParent = ({ replies, replyCount, latest, ...parent }: Post): Post => ({
    ...((parent.text === MISSING_PARENT && archive.get(parent.ts)) || parent),
    replies,
    replyCount,
    latest,
  });
  takeIn(archive, posts.map(withParent), {
    served,
    posts: span,
    replies: new Map(posts.map(({ ts }) => [ts, span])),
    deleted: [...deleted, ...deletedIn(archive, posts, new Set(scan.earlier?.deleted), span)],
  });
  const stamp = `${connection.exportStamp()} ${archive.edition}`;
  archive.record({ channel, export: { stamp, days: scan.days, keptFrom: archive.since, faults: scan.faults } });
}

/** Gives a channel's snapshot. It is the previous one while the export, the archive and the windows are the same. */
export function exportReader(connection: Connection, clock: Clock): (wanted: Wanted) => Promise<Snapshot> {
  let queue: Promise<unknown> = Promise.resolve();
  return async (wanted) => {
    const { channel, archive, reach, previous } = wanted;
    const stamp = (): string => `${connection.exportStamp()} ${archive.edition}`;
    const until = Number.isFinite(clock.until) ? windowStart(clock.until, 0, clock.zone) + 2 * DAY : clock.until;
    const madeFrom = (): string => `${stamp()} ${startOf(reach)} ${archive.since} ${until}`;
    if (previous?.madeFrom === madeFrom() && !previous.failure) return previous;
    const indexed = archive.progress().export;
    if (indexed?.stamp !== stamp() || indexed.keptFrom > archive.since) {
      const done = queue.then(() => index(wanted, connection));
      queue = done.catch(() => undefined);
      await done;
    }
    const faults = archive.progress().export?.faults ?? [];
    const snapshot = snapshotOfArchive(archive, channel, startOf(reach), until);
    return { ...snapshot, at: clock.now, faults, madeFrom: madeFrom() };
  };
}
