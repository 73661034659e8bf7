import type { Audience } from "../../base/audience.ts";
import type { Collected } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import type { Item } from "../../base/item.ts";
import { plural } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { localDate, localStamp, windowStart } from "../../base/time/zone.ts";
import { hasQuotation } from "../../payload/external.ts";
import type { ToItem } from "../archive/agent-archive.ts";
import type { ArchivedMessage, Post } from "../archive/post.ts";
import { messagesOf, timeOf } from "../archive/post.ts";
import { itemId } from "./channels.ts";
import type { Channel } from "./find.ts";
import { ownWordsOf, withoutPreviews } from "./format/own-words.ts";
import type { Reach } from "./reach.ts";
import type { Snapshot } from "./snapshot.ts";

const THROTTLED =
  "Slack holds this app to 15 messages a page and about a call a minute, so runs are slow and replies to older messages may be missing. Create the app inside your own workspace, and do not distribute it.";

/** The time and the name before a message, in bytes. */
const OVERHEAD = 25;

/**
 * The total size of a channel's newest messages varies from run to run, and the stable tier would change with it.
 * So each claims the mean size of messages that stay the same all day: the last before midnight, or else the day's first.
 */
function claimOf(inWindow: Post[], shown: number, midnight: number): number {
  const today = inWindow.filter(({ ts }) => timeOf(ts) >= midnight).length;
  const sample = inWindow.slice(Math.max(0, Math.min(today, inWindow.length - shown))).slice(0, shown);
  return sample.reduce((sum, { text }) => sum + Buffer.byteLength(text) + OVERHEAD, 0) / sample.length;
}

function remarksOn(snapshot: Snapshot, reach: Reach, zone: string): string[] {
  const { failure, at, limited, scannedTo = 0 } = snapshot;
  return [
    failure &&
      (at === null
        ? "Incomplete: part of this channel could not be read."
        : `Stale since ${localStamp(at, zone)}: later changes may be missing.`),
    limited && "Slack withholds this channel's older history on a free plan.",
    scannedTo >= reach.since &&
      `Earlier messages inside the window, before ${localStamp(scannedTo, zone)}, were not read and are not shown.`,
  ].filter((remark) => typeof remark === "string");
}

/** `owner` holds the member ids of the agents' own user. */
export const itemMaker =
  (channel: Channel, audience: Audience, owner: string[]): ToItem =>
  ({ ts, author, text, user, bot, echo, pinned, reactions }, parent) => {
    const isOwners = user !== undefined && owner.includes(user);
    return {
      kind: "message",
      medium: "chat",
      id: itemId(channel, ts),
      key: ts,
      section: "Slack",
      trust: isOwners && !hasQuotation(text) ? "own" : "external",
      isOwners,
      audience,
      group: channel.label,
      where: channel.label,
      author,
      time: timeOf(ts),
      text,
      said: ownWordsOf(text),
      signs: { withoutPreviews: withoutPreviews(text), isBot: bot, isEcho: echo, isPinned: pinned, reactions },
      parent: parent && { id: itemId(channel, parent.ts), key: parent.ts, time: timeOf(parent.ts) },
    };
  };

/** A message that was held back can have returned since. */
function deletedIn({ channel, posts, deleted = [] }: Snapshot, zone: string): Collected["deleted"] {
  const standing = new Set(
    posts.flatMap((post) => (post.deleted ? (post.replies ?? []) : messagesOf(post))).map(({ ts }) => ts),
  );
  return deleted
    .filter(({ ts }) => !standing.has(ts))
    .map(({ ts, author, isHeld }) => ({
      id: itemId(channel, ts),
      name: `${author}'s message of ${localStamp(timeOf(ts), zone)} in ${channel.label}${isHeld ? " (or Slack withholds it)" : ""}`,
    }));
}

/** What one agent is shown of a channel. The newest messages and the active threads go first, and the rest of the window waits. */
export function viewOf(snapshot: Snapshot, reach: Reach, toItem: ToItem, { now, until, zone }: Clock): Collected {
  const { channel, failure } = snapshot;
  const group = channel.label;
  const view = merge([]);
  const posts = snapshot.posts.filter(({ ts }) => timeOf(ts) <= until);
  const repliesOf = (post: Post): ArchivedMessage[] => post.replies?.filter(({ ts }) => timeOf(ts) <= until) ?? [];
  const lastReply = (post: Post): number =>
    Math.max(timeOf(repliesOf(post).at(-1)?.ts), post.unread && (post.latest ?? 0) <= until ? (post.latest ?? 0) : 0);
  const isActive = (post: Post): boolean => lastReply(post) >= reach.threadsSince;
  const inThreads = new Set(posts.flatMap(repliesOf).map(({ ts }) => ts));
  const windowPosts = posts.filter(({ ts }) => timeOf(ts) >= reach.since);
  const claim = claimOf(windowPosts, reach.messages, windowStart(now, 0, zone));
  const shown = new Map<string, Item>();
  let count = 0;
  for (const post of posts) {
    if (post.broadcast ? inThreads.has(post.ts) : post.deleted && !post.replyCount) continue;
    const inWindow = timeOf(post.ts) >= reach.since;
    const isNewest = inWindow && count++ < reach.messages;
    const goesFirst = isNewest || isActive(post);
    if (!goesFirst && !inWindow && lastReply(post) < reach.since) continue;

    const item = toItem(post);
    const replies = repliesOf(post);
    const hidden = post.unread ? (post.replyCount ?? 0) - replies.length : 0;
    if (hidden > 0) {
      const reason = failure && isActive(post) ? "unreadable" : "not fetched yet";
      view.skipped.push({ id: `${item.id}/replies`, section: "Slack", reason });
    }
    const text = hidden > 0 ? `${post.text} [${plural(hidden, "reply", "replies")} not shown]` : post.text;
    shown.set(post.ts, { ...item, waits: !goesFirst, text, claim: isNewest ? claim : undefined });
    for (const reply of replies) shown.set(reply.ts, { ...toItem(reply, post), waits: !isActive(post) });
  }
  view.items = [...shown.values()];
  view.deleted = deletedIn(snapshot, zone);
  const times = posts.flatMap((post) => [timeOf(post.ts), lastReply(post)]);
  const newest = times.reduce((most, time) => Math.max(most, time), snapshot.newestBefore ?? 0);
  if (newest > 0 && newest < reach.since) view.quiet = [{ name: `Slack ${group}`, newest }];
  for (const [index, text] of remarksOn(snapshot, reach, zone).entries()) {
    const remark = toItem({ ts: `remark-${index}`, author: "", text });
    view.items.push({ ...remark, author: undefined, time: undefined, said: "", signs: undefined, pinned: true });
  }
  if (snapshot.watchedSince !== undefined) {
    view.notices = [
      `${group} is watched back to ${localDate(snapshot.watchedSince, zone)}. Older messages, and changes to them, can take over a day to arrive.`,
    ];
  }
  if (snapshot.throttled) view.warnings.push({ source: "slack", message: THROTTLED });
  for (const fault of snapshot.faults) view.warnings.push({ source: "slack", ...fault });
  return view;
}
