import { setTimeout as sleep } from "node:timers/promises";
import { mayGo, OPEN } from "../../base/audience.ts";
import { messageOf } from "../../base/errors.ts";
import { digest } from "../../base/hash.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Connection } from "./connection.ts";
import { hasCode, SlackFault } from "./fault.ts";
import { type Channel, roomOf } from "./find.ts";
import type { RawMessage } from "./transport.ts";

const ATTEMPTS = 3;

/** A post that is stored before it is sent, so that a crash can neither lose nor repeat it. */
export interface Outgoing {
  channel: string;
  text: string;
  /** Ends the text. It finds a post whose answer was lost, and tells our posts from others. */
  signature: string;
  /** It holds nothing but that channel's own messages, so another company may read it. */
  isOwnText?: boolean;
  /** Its channel changes with the config, so it is worth keeping when that channel is refused. */
  followsConfig?: boolean;
  /** It may have reached Slack. */
  tried?: boolean;
}

export const outgoing = (channel: string, text: string, key: string): Outgoing => ({
  channel,
  text,
  signature: `(boot-payload ${digest(key).slice(0, 8)})`,
});

export const isOurPost = (text: string): boolean => /\n\(boot-payload [\da-f]{8}\)/.test(text);

/** With no angle brackets and no `@` before a word, quoted text can mention nobody. */
const inert = (text: string): string =>
  text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/(?<![\p{L}\p{N}])@/gu, "＠");

export const takesTextFromElsewhere = (target: Channel): boolean => mayGo(OPEN, { room: roomOf(target) });

/** Why a channel takes no text from elsewhere. */
export function whyClosed({ label, isShared }: Channel): string {
  return isShared
    ? `${label} is shared with another company, so nothing from elsewhere is posted there. Name a channel of your own.`
    : `Slack does not say whether ${label} is shared with another company, so nothing from elsewhere is posted there. Give the app channels:read, or groups:read or im:read for a private one.`;
}

async function send({ text, signature, tried, ...post }: Outgoing, connection: Connection): Promise<void> {
  const call = await connection.call();
  const target = await connection.directory().channels.resolve(post.channel);
  if (!post.isOwnText && !takesTextFromElsewhere(target))
    throw new SlackFault(target.isShared ? "shared" : "missing_scope", whyClosed(target));
  const channel = target.id;
  const hasLanded = async (): Promise<boolean> => {
    const { messages = [] } = await call<{ messages?: RawMessage[] }>("conversations.history", { channel, limit: 999 });
    return messages.some((message) => message.text?.includes(signature));
  };
  const fields = {
    channel,
    text: `${inert(text)}\n${signature}`,
    mrkdwn: false,
    link_names: false,
    parse: "none",
    unfurl_links: false,
    unfurl_media: false,
  };
  for (let attempt = 1; ; attempt++) {
    if ((tried || attempt > 1) && (await hasLanded())) return;
    try {
      await call("chat.postMessage", fields, "post");
      return;
    } catch (error) {
      if (attempt === ATTEMPTS || !hasCode(error, "unreachable")) throw error;
      await sleep(500 * attempt);
    }
  }
}

/**
 * Sends what waits in an outbox, which it empties as it goes, and gives the faults. `save` stores the outbox.
 * A channel can become shared at any time, so the connection must be one with `freshChannels`.
 */
export async function deliver(
  outbox: Outgoing[],
  save: () => void,
  connection: Connection,
  redact: Redact,
): Promise<string[]> {
  const faults: string[] = [];
  for (const post of [...outbox]) {
    const before = { ...post };
    post.tried = true;
    save();
    try {
      await send(before, connection);
      outbox.splice(outbox.indexOf(post), 1);
      save();
    } catch (error) {
      const isDropped = hasCode(error, "shared") && !post.followsConfig;
      if (isDropped) outbox.splice(outbox.indexOf(post), 1);
      save();
      const outcome = isDropped ? "was dropped" : "waits for the next run";
      faults.push(redact(`A post to ${post.channel} ${outcome}. ${messageOf(error)}`));
    }
  }
  return faults;
}
