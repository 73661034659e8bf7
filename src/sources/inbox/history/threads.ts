/** Keeps an archive's mails in threads. They come in any order, so a new one may start a stored thread, or join two. */

import { groupBy } from "../../../base/maps.ts";
import { remember } from "../../../base/memo.ts";
import {
  type ArchivedMessage,
  compareTs,
  lastActivity,
  type MailHead,
  messagesOf,
  type Post,
  textsOf,
  timeOf,
  tsAt,
} from "../../archive/post.ts";
import type { Archive } from "../../archive/store.ts";
import { weekOf } from "../../archive/week-file.ts";

export type NewMail = Omit<ArchivedMessage, "ts"> & { time: number };

const linksOf = ({ mail }: Pick<ArchivedMessage, "mail">): string[] =>
  [mail?.known, mail?.answers, mail?.first].filter((link) => link !== undefined);

/** Without the mark that an erased first mail leaves. */
export const mailsOf = (post: Post): ArchivedMessage[] => messagesOf(post).filter(({ mail }) => mail);

export function threadOf(mails: ArchivedMessage[]): Post | undefined {
  const distinct = new Map(
    mails.map(({ ts, author, subject, text, mail }) => [ts, { ts, author, subject, text, mail }]),
  );
  const [first, ...replies] = [...distinct.values()].sort((a, b) => compareTs(a.ts, b.ts));
  return first && replies.length > 0 ? { ...first, replies } : first;
}

/** The old places are emptied last, so a kill can leave a thread twice but never lose one. */
function replace(archive: Archive, old: Set<string>, fresh: Post[]): void {
  archive.put(fresh, (post) => post);
  const kept = new Set(fresh.map(({ ts }) => ts));
  const gone = [...old].filter((ts) => !kept.has(ts));
  for (const [week, own] of groupBy(gone, (ts) => weekOf(timeOf(ts))))
    archive.update(week, (posts) => posts.filter(({ ts }) => !own.includes(ts)));
}

export class Threads {
  /** A thread goes by the timestamp of its first mail. */
  private readonly byLink = new Map<string, Set<string>>();
  private readonly byId = new Map<string, string>();
  private readonly timestamps = new Set<string>();

  /** Reads the archive once, and keeps none of its text. */
  constructor(archive: Archive) {
    for (const week of archive.weeks()) for (const post of archive.read(week)) this.note(post);
  }

  has(id: string): boolean {
    return this.byId.has(id);
  }

  /** Whether a stored mail is of the same thread. */
  touches(mail: MailHead): boolean {
    return linksOf({ mail }).some((link) => this.byLink.has(link));
  }

  /** Gives how many it added. */
  add(archive: Archive, mails: NewMail[]): number {
    const known = this.byId.size;
    const [old, fresh] = [new Set<string>(), new Map<string, Post>()];
    for (const { time, ...mail } of mails) {
      if (this.has(mail.mail?.id ?? "") || archive.isErased?.(time, ...textsOf(mail))) continue;
      const joined = [...new Set(linksOf(mail).flatMap((link) => [...(this.byLink.get(link) ?? [])]))];
      const posts = joined.flatMap((ts) => fresh.get(ts) ?? (old.has(ts) ? [] : (archive.get(ts) ?? [])));
      const thread = threadOf([...posts.flatMap(mailsOf), { ...mail, ts: this.freeTimestamp(time) }]) as Post;
      if (lastActivity(thread) < archive.since) continue;
      for (const post of posts) {
        for (const link of mailsOf(post).flatMap(linksOf)) this.byLink.get(link)?.delete(post.ts);
        old.add(post.ts);
        fresh.delete(post.ts);
      }
      fresh.set(thread.ts, thread);
      this.note(thread);
    }
    replace(archive, old, [...fresh.values()]);
    return this.byId.size - known;
  }

  remove(archive: Archive, ids: Set<string>): void {
    const posts = [...new Set([...ids].flatMap((id) => this.byId.get(id) ?? []))].flatMap(
      (ts) => archive.get(ts) ?? [],
    );
    const isGone = ({ mail }: ArchivedMessage): boolean => ids.has(mail?.id ?? "");
    const rest = posts.flatMap((post) => threadOf(mailsOf(post).filter((one) => !isGone(one))) ?? []);
    replace(archive, new Set(posts.map(({ ts }) => ts)), rest);
    for (const post of rest) this.note(post);
  }

  private note(post: Post): void {
    for (const mail of messagesOf(post)) {
      this.timestamps.add(mail.ts);
      if (mail.mail) this.byId.set(mail.mail.id, post.ts);
      for (const link of linksOf(mail)) remember(this.byLink, link, () => new Set()).add(post.ts);
    }
  }

  /** A mail's time is in whole seconds, so the microseconds tell those of one second apart. */
  private freeTimestamp(time: number): string {
    let micro = 0;
    while (this.timestamps.has(tsAt(time + micro / 1000))) micro++;
    return tsAt(time + micro / 1000);
  }
}
