/** Erases messages from the archives, and from the last good copy of each channel. */

import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";
import type { Config } from "../../config/schema.ts";
import { keepersNamed } from "../../sources/archive/archives.ts";
import { type ArchivedMessage, messagesOf, type Post, textsOf, withoutErased } from "../../sources/archive/post.ts";
import type { Archive } from "../../sources/archive/store.ts";
import { readWeekFile } from "../../sources/archive/week-file.ts";
import { type IsOut, isOnlyFor } from "../../sources/forgotten/forgotten.ts";
import { ownWordsOf } from "../../sources/slack/format/own-words.ts";
import type { Snapshot } from "../../sources/slack/snapshot.ts";
import type { Run } from "../run.ts";
import { filesUnder, type Place, type Target, unescaped } from "./place.ts";

const lineOf = ({ author, subject, text }: ArchivedMessage): string =>
  `${author}: ${subject ? `${subject}: ` : ""}${text}`;

const testOf =
  ({ holds }: Target): IsOut =>
  (_time, ...texts) =>
    texts.some((text) => text && holds(text));

const holding = (posts: Post[], isOut: IsOut): ArchivedMessage[] =>
  posts.flatMap(messagesOf).filter((one) => isOut(0, ...textsOf(one)));

export function eraseFrom(archive: Archive, weeks: string[], isOut: IsOut): void {
  archive.isErased = isOut;
  for (const week of weeks) archive.update(week, (posts) => posts);
  archive.record();
}

/** The messages that are held back count too, and so do lines that cannot be read. */
function archivePlace(archive: Archive, target: Target): Place[] {
  const isOut = testOf(target);
  const found = archive.weeks().flatMap((week) => {
    const { posts, damaged } = readWeekFile(path.join(archive.folder, `${week}.jsonl`));
    return [
      // One that has the words only in a reaction or a preview loses only those.
      ...holding(posts, isOut).map((one) => ({
        week,
        text: lineOf(one),
        ts: isOut(0, ownWordsOf(one.text), one.author) ? [one.ts] : [],
      })),
      ...damaged
        .map(unescaped)
        .filter(target.holds)
        .map((text) => ({ week, text, ts: [] })),
    ];
  });
  if (found.length === 0) return [];
  const weeks = [...new Set(found.map(({ week }) => week))];
  const erase = isOnlyFor(target.agent, keepersNamed(archive)) ? () => eraseFrom(archive, weeks, isOut) : undefined;
  const [texts, messages] = [found.map(({ text }) => text), found.flatMap(({ ts }) => ts)];
  return [{ kind: "archive", path: archive.folder, texts, messages, erase }];
}

/** Each channel's last good copy. */
export function snapshotsIn({ stateDir }: Config): { file: string; snapshot: Snapshot }[] {
  return filesUnder(path.join(stateDir, "cache/slack")).flatMap((file) => {
    const snapshot = file.endsWith(".cache") ? readDisposable<Snapshot>(file) : undefined;
    return snapshot?.posts ? [{ file, snapshot }] : [];
  });
}

export function eraseFromSnapshot(file: string, snapshot: Snapshot, isOut: IsOut): void {
  const deleted = snapshot.deleted?.filter(({ author }) => !isOut(0, author));
  writeState(file, { ...snapshot, posts: withoutErased(snapshot.posts, isOut), deleted });
}

export function archivePlaces(config: Config, { sources }: Run, target: Target): Place[] {
  const isOut = testOf(target);
  const snapshots = snapshotsIn(config).flatMap(({ file, snapshot }): Place[] => {
    if (holding(snapshot.posts, isOut).length === 0) return [];
    const { agents = [] } = sources.slack.channels.audienceOf(snapshot.channel);
    const erase = isOnlyFor(target.agent, agents) ? () => eraseFromSnapshot(file, snapshot, isOut) : undefined;
    return [{ kind: "cache", path: file, texts: [], erase }];
  });
  return [...sources.archives.all().flatMap(({ archive }) => archivePlace(archive, target)), ...snapshots];
}
