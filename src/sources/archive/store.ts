import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { ifExists, listFolder, stampOf } from "../../base/files/read.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { plural } from "../../base/text/strings.ts";
import type { IsOut } from "../forgotten/forgotten.ts";
import type { ArchivedMessage } from "./post.ts";
import { lastActivity, type Post, timeOf, without, withoutErased } from "./post.ts";
import type { Retention } from "./retention.ts";
import { readWeekFile, WEEK, type WeekFile, weekFileText, weekOf } from "./week-file.ts";
import { countMessages, summarise, type WeekSummary } from "./week-summary.ts";

const WEEK_NAME = /^(\d{4}-\d\d-\d\d)\.jsonl$/;
export const PROGRESS = "progress.json";

/** A span of time, with both ends. */
export type Span = [from: number, to: number];

export interface Deletion extends Pick<ArchivedMessage, "ts" | "author"> {
  /** It went with many others, and was held back instead of erased. */
  isHeld: boolean;
}

/** `memory` touches no file. `read` keeps its changes in memory. */
export type ArchiveMode = "memory" | "read" | "write";

/** What every archive records beside its source's progress. */
interface Records {
  weeks: Record<string, WeekSummary>;
  edition: string;
  retention: Retention;
}

/**
 * The messages of one channel, one mail account, or one agent's conversations in one runtime. A thread lies in the file of its
 * parent's week, and only files that change are replaced. `Progress` is the source's own record of what it has read.
 * A fault never fails the run: the changes then stay in memory.
 */
export class Archive<Progress extends object = object> {
  readonly folder: string;
  readonly faults = new Set<string>();
  /** The messages that this run found deleted. */
  readonly deleted: Deletion[] = [];
  /** It has messages, and the record of whose they are is gone. */
  readonly hasLostProgress: boolean;
  /** Threads that went quiet before this time are not taken in. */
  since = 0;
  /** Nor is what a person has erased. */
  isErased: IsOut | undefined;
  /** Changes whenever the source should be read again from the start. */
  edition: string;
  retention: Retention | undefined;
  readonly summaries: Map<string, WeekSummary>;
  private mode: ArchiveMode;
  private stored: Partial<Progress>;
  private saved: string | undefined;
  /** Weeks that differ from their files, and weeks that were read for `get`. */
  private readonly unsaved = new Map<string, WeekFile & { stamp: string }>();
  private readonly looked = new Map<string, Map<string, Post>>();

  constructor(folder: string, mode: ArchiveMode) {
    this.folder = folder;
    this.mode = mode;
    const file = path.join(folder, PROGRESS);
    const found = mode === "memory" ? undefined : this.guarded(() => readDisposable<Partial<Progress & Records>>(file));
    this.stored = found ?? {};
    this.saved = JSON.stringify(found);
    this.retention = found?.retention;
    this.edition = found?.edition ?? (mode === "memory" ? "" : randomUUID());
    this.summaries = new Map(Object.entries<WeekSummary>(found?.weeks ?? {}));
    this.hasLostProgress = !found && this.weeks().length > 0;
    this.sumUpChangedFiles();
  }

  /** Someone else may have removed, cut or restored a week's file. A damaged one is read in every run, so that each names it. */
  private sumUpChangedFiles(): void {
    for (const week of new Set([...this.summaries.keys(), ...this.weeks()])) {
      const old = this.summaries.get(week);
      const stamp = this.stampOf(week);
      const file = old?.stamp === stamp && old.damaged === 0 ? undefined : this.load(week);
      if (!file) continue;
      if (old && countMessages(file.posts) < old.messages) this.edition = randomUUID();
      this.sumUp(week, summarise(file, stamp, old?.expected ?? 0));
    }
  }

  private sumUp(week: string, summary: WeekSummary): void {
    if (summary.expected === 0 && summary.latest === 0) this.summaries.delete(week);
    else this.summaries.set(week, summary);
  }

  /** After a fault nothing more is written, so that the progress never claims more than the files hold. */
  private guarded<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.faults.add(`The archive is not being kept. ${messageOf(error)}`);
      if (this.mode === "write") this.mode = "read";
      return undefined;
    }
  }

  private fileOf(week: string): string {
    return path.join(this.folder, `${week}.jsonl`);
  }

  /** Undefined when the file cannot be read. */
  private load(week: string, span?: Span): WeekFile | undefined {
    const loaded =
      this.unsaved.get(week) ??
      (this.mode === "memory" ? undefined : this.guarded(() => readWeekFile(this.fileOf(week), span)));
    if (loaded?.damaged.length)
      this.faults.add(
        `${this.fileOf(week)}: ${plural(loaded.damaged.length, "line")} could not be read. Mend or delete what is not JSON.`,
      );
    return loaded;
  }

  /** Replaces a week's posts, held ones included, with what `change` gives. Call `record` afterwards. */
  update(week: string, change: (posts: Post[]) => Post[]): void {
    const old = this.load(week) ?? { posts: [], damaged: [] };
    const { isErased } = this;
    const changed = isErased
      ? { posts: withoutErased(change(old.posts), isErased), damaged: old.damaged.filter((line) => !isErased(0, line)) }
      : { ...old, posts: change(old.posts) };
    const text = weekFileText(changed);
    if (text === weekFileText(old)) return;
    this.looked.delete(week);

    const before = this.summaries.get(week);
    const removed = Math.max(0, countMessages(old.posts) - countMessages(changed.posts));
    const summary = summarise(changed, "", (before?.expected ?? 0) - removed);
    if (summary.held !== (before?.held ?? 0)) this.edition = randomUUID();
    this.sumUp(week, summary);
    // First, or a kill would make the smaller file look like a loss.
    if (removed > 0) this.record();

    const file = this.fileOf(week);
    const isEmpty = changed.posts.length + changed.damaged.length === 0;
    if (this.mode === "write")
      this.guarded(() => (isEmpty ? fs.rmSync(file, { force: true }) : writeAtomic({ file, data: text })));
    if (this.mode !== "write") this.unsaved.set(week, { ...changed, stamp: digest(text) });
    summary.stamp = this.stampOf(week);
  }

  /** Whether all its changes have reached the disk. */
  isWritten(): boolean {
    return this.mode === "write";
  }

  /** How many messages are held back. */
  countHeld(): number {
    return [...this.summaries.values()].reduce((sum, { held }) => sum + held, 0);
  }

  progress(): Partial<Progress> {
    return this.stored;
  }

  /** Call it after the changes that it speaks of. A kill between the two then only repeats work. */
  record(progress: Partial<Progress> = {}): void {
    this.stored = { ...this.stored, ...progress };
    const { edition, retention } = this;
    const data = { ...this.stored, edition, retention, weeks: Object.fromEntries(this.summaries) };
    if (this.mode !== "write" || JSON.stringify(data) === this.saved) return;
    this.saved = JSON.stringify(data);
    this.guarded(() => writeState(path.join(this.folder, PROGRESS), data));
  }

  /** Oldest first. */
  weeks(): string[] {
    const names = this.mode === "memory" ? [] : (this.guarded(() => listFolder(this.folder)) ?? []);
    const onDisk = names.flatMap((name) => WEEK_NAME.exec(name)?.[1] ?? []);
    return [...new Set([...onDisk, ...this.unsaved.keys()])].sort();
  }

  /** Changes whenever the week does. */
  stampOf(week: string): string {
    const ofFile = (): number | undefined => ifExists(() => stampOf(fs.statSync(this.fileOf(week))));
    return this.unsaved.get(week)?.stamp ?? String(this.guarded(ofFile));
  }

  /** Without the messages that are held back. With `span`, only the posts of that time. */
  read(week: string, span?: Span): Post[] {
    const posts = (this.load(week, span)?.posts ?? []).flatMap((post) => without(post, ({ held }) => held === true));
    return span ? posts.filter(({ ts }) => timeOf(ts) >= span[0] && timeOf(ts) <= span[1]) : posts;
  }

  get(ts: string): Post | undefined {
    const week = weekOf(timeOf(ts));
    return remember(this.looked, week, () => new Map(this.read(week).map((post) => [post.ts, post]))).get(ts);
  }

  /** Adds posts. `combine` gives what to keep of one that is stored already. */
  put(posts: Post[], combine: (fresh: Post, stored: Post) => Post): void {
    for (const [week, fresh] of groupBy(posts, ({ ts }) => weekOf(timeOf(ts)))) {
      this.update(week, (old) => {
        const all = new Map(old.map((post) => [post.ts, post]));
        for (const post of fresh) {
          const stored = all.get(post.ts);
          if (stored) all.set(post.ts, combine(post, stored));
          else if (lastActivity(post) >= this.since) all.set(post.ts, post);
        }
        return [...all.values()];
      });
    }
  }

  /** Erases the threads that went quiet before `since`, and gives the number of their messages. */
  expire(): number {
    let removed = 0;
    for (const [week, { quietest }] of [...this.summaries]) {
      if (quietest >= this.since) continue;
      this.update(week, (posts) => {
        removed += countMessages(posts.filter((post) => lastActivity(post) < this.since));
        return posts.filter((post) => lastActivity(post) >= this.since);
      });
      // What such a week had lost would be gone by now anyway.
      if (this.summaries.get(week)?.messages === 0 && Date.parse(week) + WEEK <= this.since)
        this.summaries.delete(week);
    }
    this.record();
    return removed;
  }
}
