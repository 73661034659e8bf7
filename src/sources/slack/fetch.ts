/**
 * Reads channels from the Web API. Under a rate limit, what matters most must come first, in all channels alike:
 * new replies, edits in active threads, the rest of the window, and last, in turns, quiet threads and the archive.
 */

import { messageOf } from "../../base/errors.ts";
import { lazy } from "../../base/memo.ts";
import { MINUTE } from "../../base/time/zone.ts";
import { messagesOf, type Post, timeOf } from "../archive/post.ts";
import type { Tools } from "../tools.ts";
import { backfill, type ChannelArchive, store } from "./backfill.ts";
import type { Connection } from "./connection.ts";
import { hasCode } from "./fault.ts";
import { lookAhead } from "./look-ahead.ts";
import { type Reach, startOf } from "./reach.ts";
import { hasMoved, isNoise, readThread, type Scan, type Stored, scanChannel } from "./scan.ts";
import { knownThreads, type Snapshot, toSnapshot } from "./snapshot.ts";
import type { RawMessage, Transport } from "./transport.ts";

/** Half a minute's calls. While the archive lacks threads, quiet ones get no more than this in a run. */
const QUIET_THREADS_A_RUN = 25;
/** Three and a half of a run's five minutes. More second looks than this would leave no call for anything else, so they take turns. */
const SECOND_LOOKS_A_RUN = 175;

export interface Wanted extends ChannelArchive {
  reach: Reach;
  previous: Snapshot | undefined;
  /** Whether any of its readers keeps an archive. */
  isArchived: boolean;
}

interface Reading extends Wanted {
  scan: Scan;
  stored: Stored;
  posts?: Post[];
}

/** A thread that can wait for another run. Those with the lowest `turn` are read first. */
interface Waiting {
  reading: Reading;
  ts: string;
  turn: number;
}

const isHealthy = ({ scan }: Reading): boolean => !scan.interruption && !scan.throttled;

/** The window's threads with replies that are not stored, the latest first. */
function restOfWindow(reading: Reading): Waiting[] {
  const { reach, scan, stored } = reading;
  if (!reach.allThreads || (scan.interruption && !scan.interruption.harmless)) return [];
  const posts = scan.history.filter((raw) => !isNoise(raw)).slice(0, reach.allMessages ? undefined : reach.messages);
  return posts
    .filter((raw) => !scan.threads.has(raw.ts) && !scan.failedThreads.has(raw.ts) && hasMoved(raw, stored(raw.ts)))
    .map(({ ts, latest_reply }) => ({ reading, ts, turn: -Math.max(timeOf(ts), timeOf(latest_reply)) }))
    .filter(({ turn }) => -turn >= reach.since);
}

/** Those that have not been read yet. The one that has waited longest goes first. */
function inTurn(reading: Reading, threads: string[]): Waiting[] {
  const { scan, previous } = reading;
  const unread = threads.filter((ts) => !scan.threads.has(ts) && !scan.failedThreads.has(ts));
  return unread.map((ts) => ({ reading, ts, turn: previous?.asked?.[ts] ?? 0 }));
}

const unchanged = (reading: Reading): Waiting[] => inTurn(reading, reading.scan.unchanged);
const outOfSight = (reading: Reading): Waiting[] => inTurn(reading, reading.scan.outOfSight);

export interface Fetcher {
  /** Announces a channel that is still being looked up, so that no quiet thread is read before its active ones. */
  waitFor(lookup: Promise<unknown>): void;
  read(wanted: Wanted): Promise<Snapshot>;
}

/** Without `isThorough`, the rest of the window and the archive are left out. */
export function fetcher(connection: Connection, isThorough: boolean, tools: Tools): Fetcher {
  const { clock, clean } = tools;
  const urgent: Promise<unknown>[] = [];
  const lookups: Promise<unknown>[] = [];
  const readings: Promise<Reading>[] = [];
  const learn: ReturnType<Connection["directory"]>["learn"] = (messages) => connection.directory().learn(messages);

  async function readRecent(wanted: Wanted): Promise<Reading> {
    const { channel, reach, previous, archive } = wanted;
    const transport = await connection.transport();
    const earlier = new Map(previous?.posts.map((post) => [post.ts, post]));
    const stored: Stored = (ts) => earlier.get(ts) ?? archive.get(ts);
    const met = lazy(() => new Set(previous?.posts.flatMap(messagesOf).map(({ ts }) => ts)));
    const isNew = ({ ts }: RawMessage): boolean => !met().has(ts);
    function meet(messages: RawMessage[]): Promise<boolean> {
      void lookAhead(messages.filter(isNew), tools);
      return learn(messages);
    }
    const context = { transport, until: clock.until, known: knownThreads(previous), stored, urgent };
    const scan = await scanChannel(channel.id, reach, { ...context, learn: isThorough ? meet : learn });
    if (scan.interruption && scan.history.length === 0) {
      // The name may have passed to another channel.
      if (hasCode(scan.interruption.error, "channel_not_found", "not_in_channel"))
        connection.directory().doubt(channel);
      throw scan.interruption.error;
    }
    return { ...wanted, scan, stored };
  }

  /** One that cannot be read now keeps what is stored. Gives those, each with its error. */
  async function readWaiting(
    threads: Waiting[],
    transport: Transport,
    most = threads.length,
  ): Promise<[Waiting, unknown][]> {
    const failures: [Waiting, unknown][] = [];
    const read = async ({ reading: { channel, scan }, ts }: Waiting): Promise<void> => {
      const thread = await readThread(transport, channel.id, ts);
      if (await learn(thread)) scan.threads.set(ts, thread);
    };
    const first = threads.sort((a, b) => a.turn - b.turn).slice(0, most);
    await Promise.all(first.map((thread) => read(thread).catch((error) => failures.push([thread, error]))));
    return failures;
  }

  /** Editing a reply leaves `latest_reply` as it was, so active threads get a second look. Running out of time for that is no failure while Slack answers. */
  async function readUnchanged(all: Reading[], transport: Transport): Promise<void> {
    const failures = await readWaiting(all.flatMap(unchanged), transport, SECOND_LOOKS_A_RUN);
    const isAnswering = all.some(({ scan }) => scan.threads.size > 0);
    for (const [{ reading, ts }, error] of failures)
      if (!isAnswering || !hasCode(error, "deadline")) reading.scan.failedThreads.set(ts, messageOf(error));
  }

  const learnForArchive = ({ scan, since }: Reading): Promise<boolean> =>
    learn(scan.history.filter(({ ts }) => timeOf(ts) >= since));

  async function archiveScan(reading: Reading): Promise<void> {
    const { scan, channel, toPosts, stored } = reading;
    const hasNames = await learnForArchive(reading);
    reading.posts = toPosts(scan, stored);
    if (!hasNames) return;
    const to = Math.max(clock.now, timeOf(scan.history[0]?.ts)) + 1;
    store(reading, scan, reading.posts, to, { channel, at: clock.now });
  }

  const readTheRest = lazy(async () => {
    await Promise.allSettled(lookups);
    const all = (await Promise.allSettled(readings)).flatMap((result) =>
      result.status === "fulfilled" ? [result.value] : [],
    );
    if (all.length === 0) return;
    const [transport, spare] = [await connection.transport(), await connection.spareTransport()];
    const archived = all.filter(({ isArchived }) => isArchived);
    await readUnchanged(all, transport);
    // Names have a limit of their own, and are looked up before the threads can use up the time.
    await Promise.allSettled([readWaiting(all.flatMap(restOfWindow), transport), ...archived.map(learnForArchive)]);
    const archiveWaits = archived.some(({ archive }) => archive.progress().unread?.length);
    const quiet = all.filter(isHealthy).flatMap((reading) => [...outOfSight(reading), ...unchanged(reading)]);
    await readWaiting(quiet, spare, archiveWaits ? QUIET_THREADS_A_RUN : undefined);
    // One channel's fault may cost no other.
    await Promise.allSettled(archived.map(archiveScan));
    await backfill(archived.filter(isHealthy), { transport: spare, learn }, Math.floor(clock.now / (30 * MINUTE)));
  });

  return {
    waitFor: (lookup) => void lookups.push(lookup),
    async read(wanted) {
      const recent = readRecent(wanted);
      readings.push(recent);
      const reading = await recent;
      if (isThorough) await readTheRest();
      else {
        await readUnchanged([reading], await connection.transport());
        await readWaiting(outOfSight(reading), await connection.spareTransport());
      }
      const { scan, channel, previous, reach, toPosts, stored, posts = toPosts(scan, stored) } = reading;
      return toSnapshot(scan, posts, {
        channel,
        previous,
        now: clock.now,
        since: startOf(reach),
        redact: clean.redact,
      });
    },
  };
}
