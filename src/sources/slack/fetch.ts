/**
 * Reads channels from the Web API. Under a rate limit, what matters most must come first, in all channels alike:
 * new replies, edits in active threads, the rest of the window, and last, in turns, all that is older.
 */

import { messageOf } from "../../base/errors.ts";
import { lazy } from "../../base/memo.ts";
import { timeOf } from "../archive/post.ts";
import type { Tools } from "../tools.ts";
import type { Connection } from "./connection.ts";
import type { Directory } from "./directory.ts";
import { hasCode } from "./fault.ts";
import { type Reach, startOf } from "./reach.ts";
import { hasMoved, isNoise, readThread, type Scan, type Stored, scanChannel } from "./scan.ts";
import { failureOf, knownThreads, type Snapshot, snapshotOfArchive, withScan } from "./snapshot.ts";
import { spendSpareCalls, type Watched } from "./spare-calls.ts";
import { type ChannelArchive, store, worthKeeping } from "./store.ts";
import type { Transport } from "./transport.ts";
import { Watch } from "./watch.ts";

/** Three and a half of a run's five minutes. More second looks than this would leave no call for anything else, so they take turns. */
const SECOND_LOOKS_A_RUN = 175;

export interface Wanted extends ChannelArchive {
  reach: Reach;
  previous: Snapshot | undefined;
}

interface Reading extends Wanted {
  scan: Scan;
  watch: Watch;
  /** Why the scan could not be stored. */
  fault?: unknown;
}

/** A thread that can wait for another run. Those with the lowest `turn` are read first. */
interface Waiting {
  reading: Reading;
  ts: string;
  turn: number;
}

const isHealthy = ({ scan, fault }: Reading): boolean => !scan.interruption && !scan.throttled && !fault;

/** The window's threads with replies that are not stored, the latest first. */
function restOfWindow(reading: Reading): Waiting[] {
  const { reach, scan, archive } = reading;
  if (scan.interruption && !scan.interruption.harmless) return [];
  return scan.history
    .filter((raw) => !isNoise(raw))
    .filter((raw) => !scan.threads.has(raw.ts) && !scan.failedThreads.has(raw.ts) && hasMoved(raw, archive.get(raw.ts)))
    .map(({ ts, latest_reply }) => ({ reading, ts, turn: -Math.max(timeOf(ts), timeOf(latest_reply)) }))
    .filter(({ turn }) => -turn >= reach.since);
}

/** The active threads with no new reply. The one that has waited longest goes first. */
const unchanged = (reading: Reading): Waiting[] =>
  reading.scan.unchanged
    .filter((ts) => !reading.scan.threads.has(ts) && !reading.scan.failedThreads.has(ts))
    .map((ts) => ({ reading, ts, turn: -reading.watch.waitOf(ts) }));

function toWatched(reading: Reading): Watched {
  const scanned = new Set(reading.scan.history.map(({ ts }) => ts));
  const outOfSight = [...knownThreads(reading.previous).keys()].filter((ts) => !scanned.has(ts));
  return { ...reading, unsure: new Set([...outOfSight, ...reading.scan.unchanged]) };
}

/** Reads all the channels of one run. Without `isThorough`, the rest of the window and all that is older are left out. */
export class Fetcher {
  private readonly connection: Connection;
  private readonly isThorough: boolean;
  private readonly tools: Tools;
  private readonly urgent: Promise<unknown>[] = [];
  private readonly lookups: Promise<unknown>[] = [];
  private readonly readings: Promise<Reading>[] = [];
  private readonly theRest = lazy(() => this.readTheRest());
  private readonly learn: Directory["learn"] = (messages) => this.connection.directory().learn(messages);

  constructor(connection: Connection, isThorough: boolean, tools: Tools) {
    this.connection = connection;
    this.isThorough = isThorough;
    this.tools = tools;
  }

  /** Announces a channel that is still being looked up, so that no quiet thread is read before its active ones. */
  waitFor(lookup: Promise<unknown>): void {
    this.lookups.push(lookup);
  }

  async read(wanted: Wanted): Promise<Snapshot> {
    const { clock, clean } = this.tools;
    const recent = this.readRecent(wanted);
    this.readings.push(recent);
    const reading = await recent;
    await (this.isThorough ? this.theRest() : this.readOnlyActive(reading));
    const { scan, channel, archive, previous, reach, watch, fault } = reading;
    if (fault) throw fault;
    archive.record({ channel, at: clock.now });
    const since = startOf(reach);
    const failure = failureOf(scan);
    return {
      ...withScan(snapshotOfArchive(archive, channel, since, clock.until), scan, since),
      at: failure ? (previous?.at ?? null) : clock.now,
      failure: failure && clean.redact(failure),
      watch: watch.toState(),
      watchedSince: watch.watchedSince(scan),
    };
  }

  private async readRecent(wanted: Wanted): Promise<Reading> {
    const { channel, reach, previous, archive } = wanted;
    const transport = await this.connection.transport();
    const stored: Stored = (ts) => archive.get(ts);
    const context = {
      transport,
      until: this.tools.clock.until,
      known: knownThreads(previous),
      stored,
      urgent: this.urgent,
    };
    const scan = await scanChannel(channel.id, reach, { ...context, learn: this.learn });
    if (scan.interruption && scan.history.length === 0) {
      // The name may have passed to another channel.
      if (hasCode(scan.interruption.error, "channel_not_found", "not_in_channel"))
        this.connection.directory().channels.doubt(channel, this.tools.clock.now);
      throw scan.interruption.error;
    }
    return { ...wanted, scan, watch: new Watch(this.tools.clock.now, previous?.watch) };
  }

  /** One that cannot be read now keeps what is stored. Gives those, each with its error. */
  private async readWaiting(
    threads: Waiting[],
    transport: Transport,
    most = threads.length,
  ): Promise<[Waiting, unknown][]> {
    const failures: [Waiting, unknown][] = [];
    const read = async ({ reading: { channel, scan }, ts }: Waiting): Promise<void> => {
      const thread = await readThread(transport, channel.id, ts);
      if (await this.learn(thread)) scan.threads.set(ts, thread);
    };
    const first = threads.sort((a, b) => a.turn - b.turn).slice(0, most);
    await Promise.all(first.map((thread) => read(thread).catch((error) => failures.push([thread, error]))));
    return failures;
  }

  /** Editing a reply leaves `latest_reply` as it was, so active threads get a second look. Running out of time for that is no failure while Slack answers. */
  private async readUnchanged(all: Reading[], transport: Transport): Promise<void> {
    const failures = await this.readWaiting(all.flatMap(unchanged), transport, SECOND_LOOKS_A_RUN);
    const isAnswering = all.some(({ scan }) => scan.threads.size > 0);
    for (const [{ reading, ts }, error] of failures)
      if (!isAnswering || !hasCode(error, "deadline")) reading.scan.failedThreads.set(ts, messageOf(error));
  }

  private learnForArchive({ scan, archive }: Reading): Promise<boolean> {
    return this.learn(worthKeeping(scan.history, archive));
  }

  /** One channel's fault may cost no other, so it is kept for that channel's `read` to throw. */
  private storeScan(reading: Reading): void {
    const { scan, archive, watch } = reading;
    try {
      store(reading, watch, scan, this.tools.clock.until);
      watch.afterScan(scan, archive);
    } catch (error) {
      reading.fault = error;
    }
  }

  private async readTheRest(): Promise<void> {
    await Promise.allSettled(this.lookups);
    const all = (await Promise.allSettled(this.readings)).flatMap((result) =>
      result.status === "fulfilled" ? [result.value] : [],
    );
    if (all.length === 0) return;
    const [transport, spare] = [await this.connection.transport(), await this.connection.spareTransport()];
    await this.readUnchanged(all, transport);
    // Names have a limit of their own, and are looked up before the threads can use up the time.
    await Promise.allSettled([
      this.readWaiting(all.flatMap(restOfWindow), transport),
      ...all.map((reading) => this.learnForArchive(reading)),
    ]);
    for (const reading of all) this.storeScan(reading);
    await spendSpareCalls(
      all.filter(isHealthy).map(toWatched),
      { transport: spare, learn: this.learn },
      this.tools.clock.now,
    );
  }

  private async readOnlyActive(reading: Reading): Promise<void> {
    await this.readUnchanged([reading], await this.connection.transport());
    await this.learnForArchive(reading);
    this.storeScan(reading);
  }
}
