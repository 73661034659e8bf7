import { plural, shorten } from "../../base/text/strings.ts";
import { localStamp } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import type { ArchivedMessage } from "../../sources/archive/post.ts";
import { compareTs, timeOf } from "../../sources/archive/post.ts";
import { withoutForwards } from "../../sources/slack/format/attachments.ts";
import { isOurPost } from "../../sources/slack/post.ts";
import type { Snapshot } from "../../sources/slack/snapshot.ts";

/** Slack advises 4,000 characters, and escaping adds some. */
const LONGEST_POST = 3400;

export interface News extends ArchivedMessage {
  parent?: ArchivedMessage;
}

/** A channel's messages and replies after a timestamp, oldest first, without our own posts. */
export function newsIn({ posts }: Snapshot, after: string, until: number): News[] {
  const all = new Map<string, News>(posts.filter((post) => !post.deleted).map((post) => [post.ts, post]));
  for (const parent of posts) for (const reply of parent.replies ?? []) all.set(reply.ts, { ...reply, parent });
  const isNews = ({ ts, text }: News): boolean => compareTs(ts, after) > 0 && timeOf(ts) <= until && !isOurPost(text);
  return [...all.values()].filter(isNews).sort((a, b) => compareTs(a.ts, b.ts));
}

/** Without what Slack may be hiding from another company's people: forwarded messages, and our names for channels. */
export function forOutsiders(channels: { news: News[] }[], labels: string[]): { label: string; news: News[] }[] {
  const withoutNames = (text: string): string =>
    text.replace(/#[\p{L}\p{N}_/.-]*[\p{L}\p{N}_]/gu, (label) => (labels.includes(label) ? "#a-channel" : label));
  const own = (message: ArchivedMessage): ArchivedMessage => ({
    ...message,
    text: withoutNames(withoutForwards(message.text)),
  });
  return channels.map(({ news }) => ({
    label: "This channel",
    news: news.map((item) => ({ ...own(item), parent: item.parent && own(item.parent) })),
  }));
}

/** The text of a briefing. Channels share its length equally, and each says how many earlier messages it leaves out. */
export function digestOf(
  title: string,
  channels: { label: string; news: News[] }[],
  clean: Clean,
  zone: string,
): string {
  const lineOf = ({ ts, author, text, parent }: News): string => {
    const context = parent
      ? ` (on ${isOurPost(parent.text) ? "a briefing" : `"${shorten(clean.label(parent.text), 60)}"`})`
      : "";
    return `• ${localStamp(timeOf(ts), zone).slice(5)} ${clean.label(author)}${context}: ${shorten(clean.label(text), 300)}`;
  };
  const parts = channels.flatMap(({ label, news }) => {
    let room = LONGEST_POST / channels.length - 80;
    const lines: string[] = [];
    for (const line of news.map(lineOf).reverse()) {
      room -= line.length + 1;
      if (room < 0) break;
      lines.unshift(line);
    }
    const left = news.length - lines.length;
    return [
      `${label}: ${plural(news.length, "new message")}${left > 0 ? `, the first ${left} not shown` : ""}`,
      ...lines,
    ];
  });
  return [`Briefing: ${clean.label(title)}`, ...parts].join("\n");
}
