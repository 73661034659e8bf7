import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { writeAtomic } from "../../base/files/atomic.ts";
import { listFolder, stampOf } from "../../base/files/read.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { digest } from "../../base/hash.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { plural } from "../../base/text/strings.ts";
import { lastActivity, messagesOf, type Post, timeOf } from "./post.ts";
import { readWeekFile, WEEK, type WeekFile, weekFileText, weekOf } from "./week-file.ts";

const WEEK_NAME = /^(\d{4}-\d\d-\d\d)\.jsonl$/;
const PROGRESS = "progress.json";

/** A span of time, with both ends. */
export type Span = [from: number, to: number];

/** `memory` touches no file. `read` keeps its changes in memory. */
export type ArchiveMode = "memory" | "read" | "write";

/**
 * The messages of one channel, or of one agent's conversations in one runtime. A thread lies in the file of its
 * parent's week, and only files that change are replaced. `Progress` is the source's own record of what it has read.
 * A fault never fails the run: the changes then stay in memory.
 */
export class Archive<Progress extends object = object> {
  readonly faults = new Set<string>();
  /** The timestamps of the messages that this run found deleted. */
  readonly deleted: string[] = [];
  private readonly folder: string;
  private mode: ArchiveMode;
  private stored: Partial<Progress> & { prunedTo?: number } = {};
  /** Weeks that differ from their files, and weeks that were read for `get`. */
  private readonly unsaved = new Map<string, WeekFile & { stamp: string }>();
  private readonly looked = new Map<string, Map<string, Post>>();

  constructor(folder: string, mode: ArchiveMode) {
    this.folder = folder;
    this.mode = mode;
    if (mode !== "memory") this.stored = this.guarded(() => readDisposable(path.join(folder, PROGRESS))) ?? {};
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

  private load(week: string, span?: Span): WeekFile {
    const loaded =
      this.unsaved.get(week) ??
      (this.mode === "memory" ? undefined : this.guarded(() => readWeekFile(this.fileOf(week), span)));
    if (loaded?.damaged.length)
      this.faults.add(
        `${this.fileOf(week)}: ${plural(loaded.damaged.length, "line")} could not be read. Mend or delete what is not JSON.`,
      );
    return loaded ?? { posts: [], damaged: [] };
  }

  /** Replaces a week's posts with what `change` gives. */
  private update(week: string, change: (posts: Post[]) => Post[]): void {
    const old = this.load(week);
    const changed = { ...old, posts: change(old.posts) };
    const text = weekFileText(changed);
    if (text === weekFileText(old)) return;
    this.looked.delete(week);
    const file = this.fileOf(week);
    const isEmpty = changed.posts.length + changed.damaged.length === 0;
    if (this.mode === "write")
      this.guarded(() => (isEmpty ? fs.rmSync(file, { force: true }) : writeAtomic({ file, data: text })));
    if (this.mode !== "write") this.unsaved.set(week, { ...changed, stamp: digest(text) });
  }

  progress(): Partial<Progress> {
    return this.stored;
  }

  /** Call it after the merges that it speaks of. A kill between the two then only repeats work. */
  record(progress: Partial<Progress> | { prunedTo?: number }): void {
    const stored = { ...this.stored, ...progress };
    if (JSON.stringify(stored) === JSON.stringify(this.stored)) return;
    this.stored = stored;
    if (this.mode === "write") this.guarded(() => writeState(path.join(this.folder, PROGRESS), stored));
  }

  /** Oldest first. */
  weeks(): string[] {
    const names = this.mode === "memory" ? [] : (this.guarded(() => listFolder(this.folder)) ?? []);
    const onDisk = names.flatMap((name) => WEEK_NAME.exec(name)?.[1] ?? []);
    return [...new Set([...onDisk, ...this.unsaved.keys()])].sort();
  }

  /** Changes whenever the week does. */
  stampOf(week: string): string {
    return this.unsaved.get(week)?.stamp ?? String(this.guarded(() => stampOf(fs.statSync(this.fileOf(week)))));
  }

  /** With `span`, only the posts of that time. */
  read(week: string, span?: Span): Post[] {
    const { posts } = this.load(week, span);
    return span ? posts.filter(({ ts }) => timeOf(ts) >= span[0] && timeOf(ts) <= span[1]) : posts;
  }

  get(ts: string): Post | undefined {
    const week = weekOf(timeOf(ts));
    return remember(this.looked, week, () => new Map(this.read(week).map((post) => [post.ts, post]))).get(ts);
  }

  /** Adds or replaces these posts. If they are all that `seen` holds, the others of that span were deleted. */
  merge(posts: Post[], seen?: Span): void {
    const byWeek = groupBy(posts, ({ ts }) => weekOf(timeOf(ts)));
    const [from, to] = seen ?? [1, 0];
    const overlapping = seen
      ? this.weeks().filter((week) => Date.parse(week) <= to && Date.parse(week) + WEEK > from)
      : [];
    for (const week of new Set([...byWeek.keys(), ...overlapping])) {
      const fresh = new Map((byWeek.get(week) ?? []).map((post) => [post.ts, post]));
      this.update(week, (old) => {
        const untouched = old.filter(({ ts }) => !fresh.has(ts) && (timeOf(ts) < from || timeOf(ts) > to));
        const all = [...untouched, ...fresh.values()];
        const standing = (list: Post[]): string[] =>
          list.flatMap((post) => (post.deleted ? (post.replies ?? []) : messagesOf(post))).map(({ ts }) => ts);
        const remaining = new Set(standing(all));
        for (const ts of standing(old)) if (!remaining.has(ts)) this.deleted.push(ts);
        return all.filter((post) => lastActivity(post) >= (this.stored.prunedTo ?? 0));
      });
    }
  }

  remove(ts: string): void {
    const time = timeOf(ts);
    this.merge(
      this.read(weekOf(time)).filter((post) => timeOf(post.ts) === time && post.ts !== ts),
      [time, time],
    );
  }

  /** Drops the threads in which nothing happened since a time. Later merges leave them out too. */
  prune(since: number): void {
    if (this.stored.prunedTo === since) return;
    const weeks = this.weeks();
    for (const week of weeks.filter((name) => Date.parse(name) < since))
      this.update(week, (posts) => posts.filter((post) => lastActivity(post) >= since));
    // An empty archive is spared a write, as the next record takes this along.
    if (weeks.length === 0) this.stored = { ...this.stored, prunedTo: since };
    else this.record({ prunedTo: since });
  }
}
