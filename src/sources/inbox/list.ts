import type { Warning } from "../../base/item.ts";
import { createRedact, type Redact } from "../../clean/redact.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { type InboxItem, readInbox } from "./read.ts";

/** Whether the agent's config names this channel and, if it names accounts, this account. */
export function maySee(
  { inbox }: Pick<Agent, "inbox">,
  { channel, account = "" }: Pick<InboxItem, "channel" | "account">,
): boolean {
  return (
    inbox?.channels.some((name) => name.toLowerCase() === channel) === true &&
    (inbox.accounts?.includes(account) ?? true)
  );
}

export const redactItem = (item: InboxItem, redact: Redact): InboxItem => ({
  ...item,
  from: redact(item.from),
  subject: item.subject && redact(item.subject),
  text: redact(item.text),
});

export function listInbox(
  config: Pick<Config, "inbox" | "timezone" | "secrets">,
  options: { agent?: Agent; now?: number; all?: boolean },
): { items: InboxItem[]; warnings: Warning[] } {
  const { agent, now = Number.POSITIVE_INFINITY, all } = options;
  const { items, warnings } = readInbox(config.inbox.dir, config.timezone);
  const redact = createRedact(config.secrets);
  const wanted = items.filter(
    (item) =>
      (all || item.status === "pending") && (!agent || maySee(agent, item)) && !(Date.parse(item.ts ?? "") > now),
  );
  return { warnings, items: wanted.map((item) => redactItem(item, redact)) };
}
