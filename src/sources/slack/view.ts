import { type Collected, type Item, merge } from "../../base/item.ts";
import { plural } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { localStamp, windowStart } from "../../base/time/zone.ts";
import type { Reach } from "./scan.ts";
import type { Message, Post, Snapshot } from "./snapshot.ts";
import { timeOf } from "./transport.ts";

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

/** What one agent is shown of a channel: the newest messages of its window, and every active thread in full. */
export function viewOf(snapshot: Snapshot, reach: Reach, { now, until, zone }: Clock): Collected {
  const group = snapshot.channel.label;
  const view = merge([]);
  const idOf = (key: string): string => `slack:${group.replace(/^#/, "")}:${key}`;
  const toItem = ({ ts, author, text }: Message): Item => ({
    id: idOf(ts),
    section: "Slack",
    trust: "external",
    group,
    title: author,
    time: timeOf(ts),
    text,
  });
  const activeReplies = (post: Post): Message[] => {
    const replies = post.replies?.filter(({ ts }) => timeOf(ts) <= until) ?? [];
    const latest = snapshot.failure
      ? Math.max(post.latest ?? 0, timeOf(replies.at(-1)?.ts))
      : timeOf(replies.at(-1)?.ts);
    return latest >= reach.threadsSince ? replies : [];
  };
  const posts = snapshot.posts.filter(({ ts }) => timeOf(ts) <= until);
  const inThreads = new Set(posts.flatMap(activeReplies).map(({ ts }) => ts));

  const windowPosts = posts.filter(({ ts }) => timeOf(ts) >= reach.since);
  const claim = claimOf(windowPosts, reach.messages, windowStart(now, 0, zone));
  let count = 0;
  for (const post of posts) {
    const replies = activeReplies(post);
    if (post.broadcast ? inThreads.has(post.ts) : post.deleted && !post.replyCount) continue;
    const inWindow = timeOf(post.ts) >= reach.since;
    const isNewest = inWindow && count++ < reach.messages;
    const hidden = replies.length === 0 ? post.replyCount : 0;
    const text = hidden ? `${post.text} [${plural(hidden, "reply", "replies")} not shown]` : post.text;
    const item: Item = { ...toItem(post), text, claim: isNewest ? claim : undefined };
    if (!isNewest && replies.length === 0) {
      if (inWindow) view.skipped.push({ id: item.id, section: "Slack", group, reason: "slack.messages" });
      continue;
    }
    if (hidden) {
      view.skipped.push({
        id: `${item.id}/replies`,
        section: "Slack",
        reason: snapshot.failure && (post.latest ?? 0) >= reach.threadsSince ? "unreadable" : "slack.threadHours",
      });
    }
    view.items.push(item);
    for (const reply of replies) view.items.push({ ...toItem(reply), parent: { id: item.id, time: timeOf(post.ts) } });
  }
  for (const [index, text] of remarksOn(snapshot, reach, zone).entries()) {
    view.items.push({ id: idOf(`remark-${index}`), section: "Slack", trust: "external", group, text, pinned: true });
  }
  if (snapshot.throttled) view.warnings.push({ source: "slack", message: THROTTLED });
  for (const fault of snapshot.faults) view.warnings.push({ source: "slack", ...fault });
  return view;
}
