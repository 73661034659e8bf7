/**
 * What is due to be read again in a channel, beyond what every run reads. A round through its history fills the archive,
 * and finds late replies, deletions and edits of parents. An edit of a reply shows only in its thread, so those take turns.
 */

import { DAY } from "../../base/time/zone.ts";
import { compareTs, timeOf } from "../archive/post.ts";
import type { Archive } from "../archive/store.ts";
import type { Scan } from "./scan.ts";

/** Half of the day within which a change should be seen. The other half is for waiting in line. */
const DUE_AFTER = DAY / 2;

interface Round {
  startedAt: number;
  /** The oldest message that it has met. */
  reached: string;
  /** How many runs in a row were told that the history ends there. One may have had a short answer. */
  ends: number;
  /** The archive's edition and start. When the one changes or the other moves back, a new round is due. */
  edition: string;
  since: number;
}

/** It lies in the last good copy. When that is lost, everything is due. */
export interface WatchState {
  round?: Round;
  /** When the last round that came to an end was started. */
  lastRound?: number;
  /** The newest message of the last scan. */
  newest?: string;
  /** When each thread was last read, or 0 when it has replies that are not stored. */
  threads: Record<string, number>;
}

export class Watch {
  private readonly now: number;
  private readonly state: Omit<WatchState, "threads">;
  private readonly threads: Map<string, number>;

  constructor(now: number, { threads, ...state }: WatchState = { threads: {} }) {
    this.now = now;
    this.state = structuredClone(state);
    this.threads = new Map(Object.entries(threads));
  }

  toState(): WatchState {
    return { ...this.state, threads: Object.fromEntries(this.threads) };
  }

  /** A time in the future was written by a wrong clock, and counts as just as long ago. */
  private ageOf(time = 0): number {
    return Math.abs(this.now - time);
  }

  /** Takes note of a run's scan. It is the start of a new round, if one is due. */
  afterScan({ history, hasMore }: Scan, { edition, since }: Archive): void {
    const { round, newest } = this.state;
    const reached = history.at(-1)?.ts;
    if (reached === undefined) return;
    const leavesGap = newest === undefined || compareTs(reached, newest) > 0;
    const isOutdated = !round || round.edition !== edition || since < round.since;
    const isDue = round !== undefined && round.ends > 0 && this.ageOf(round.startedAt) >= DUE_AFTER;
    this.state.newest = history[0]?.ts;
    if (!hasMore || leavesGap || isOutdated || isDue)
      this.state.round = { startedAt: this.now, reached, ends: 0, edition, since };
    if (leavesGap || isOutdated) this.state.lastRound = undefined;
    if (!hasMore) this.afterPage(reached, false);
  }

  /** The message at which the round goes on, unless it is over. */
  nextPage(): string | undefined {
    const { round } = this.state;
    return round && round.ends < 2 ? round.reached : undefined;
  }

  afterPage(reached: string, hasMore: boolean): void {
    const { round } = this.state;
    if (!round) return;
    round.ends = hasMore ? 0 : reached === round.reached ? round.ends + 1 : 1;
    round.reached = reached;
    if (!hasMore) this.state.lastRound = round.startedAt;
  }

  /** A thread that is met for the first time, with all its replies stored, is due without being late. */
  follow(ts: string, isUnread: boolean): void {
    if (isUnread) this.threads.set(ts, 0);
    else if (!this.threads.has(ts)) this.threads.set(ts, this.now - DUE_AFTER);
  }

  hasRead(ts: string): void {
    this.threads.set(ts, this.now);
  }

  forget(ts: string): void {
    this.threads.delete(ts);
  }

  /** How long a thread has waited for its turn. */
  waitOf(ts: string): number {
    return this.ageOf(this.threads.get(ts));
  }

  /** The threads that are due, and those of `others` that are still followed. */
  dueThreads(others: Set<string>): string[] {
    return [...this.threads.keys()].filter((ts) => others.has(ts) || this.waitOf(ts) >= DUE_AFTER);
  }

  /** The time back to which everything was read within the last day. Undefined when that is the whole channel. */
  watchedSince({ history }: Scan): number | undefined {
    const { round, lastRound } = this.state;
    const reached = round && this.ageOf(round.startedAt) <= DAY ? round.reached : history.at(-1)?.ts;
    const late = [...this.threads.keys()].filter((ts) => this.waitOf(ts) > DAY);
    const since = late.reduce(
      (most, ts) => Math.max(most, timeOf(ts)),
      this.ageOf(lastRound) > DAY ? timeOf(reached) : 0,
    );
    return since > Math.max(0, round?.since ?? 0) ? since : undefined;
  }
}
