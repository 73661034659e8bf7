import type { Warning } from "../../base/collected.ts";
import { groupBy } from "../../base/maps.ts";
import { plural, shorten, suggest } from "../../base/text/strings.ts";
import { createRedact, type Redact, redactMessage } from "../../clean/redact.ts";
import { CHANNELS } from "../../config/accounts.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { Forgotten } from "../forgotten/forgotten.ts";
import { type InboxItem, readInbox } from "./read.ts";
import { hearsFrom } from "./senders.ts";

/** Whether the agent's config names this channel and, if it names accounts, this account. */
export function readsFrom(
  { inbox }: Pick<Agent, "inbox">,
  { channel, account = "" }: Pick<InboxItem, "channel" | "account">,
): boolean {
  return (
    inbox?.channels.some((name) => name.toLowerCase() === channel) === true &&
    (inbox.accounts?.includes(account) ?? true)
  );
}

export const maySee = (agent: Pick<Agent, "inbox">, item: InboxItem): boolean =>
  agent.inbox !== undefined && readsFrom(agent, item) && hearsFrom(agent.inbox, item.from);

export const readersOf = ({ agents }: Pick<Config, "agents">): string[] =>
  agents.filter(({ inbox }) => inbox).map(({ name }) => name);

/** One warning for each channel, or account, whose pending items reach no agent. */
export function unreadWarnings(items: InboxItem[], agents: Pick<Agent, "inbox">[]): Warning[] {
  const read = [...new Set(agents.flatMap(({ inbox }) => inbox?.channels.map((name) => name.toLowerCase()) ?? []))];
  const unread = items.filter((item) => item.status === "pending" && !agents.some((agent) => readsFrom(agent, item)));
  const adviceFor = ({ channel, account }: InboxItem): string =>
    read.includes(channel)
      ? `on "${channel}" from ${account ? `the account "${account}"` : "no account"}, which no agent reads. Mend an agent's inbox.accounts.`
      : `on the channel "${shorten(channel, 40)}", which no agent reads. Add it to an agent's inbox.channels, or mend its name.${Object.values(CHANNELS).includes(channel) ? "" : suggest(channel, read)}`;
  return [...groupBy(unread, adviceFor)].map(([advice, group]) => ({
    source: "inbox",
    message: `${plural(group.length, "item is", "items are")} pending ${advice}`,
  }));
}

export const redactItem = (item: InboxItem, redact: Redact): InboxItem => ({
  ...redactMessage(item, redact),
  from: redact(item.from),
  whole: item.whole && redactMessage({ subject: item.subject, text: item.whole }, redact).text,
});

export function listInbox(
  config: Pick<Config, "inbox" | "timezone" | "secrets" | "agents" | "stateDir">,
  options: { agent?: Agent; now?: number; all?: boolean },
): { items: InboxItem[]; warnings: Warning[] } {
  const { agent, now = Number.POSITIVE_INFINITY, all } = options;
  const { items, warnings } = readInbox(config.inbox.dir, config.timezone);
  const redact = createRedact(config.secrets);
  const forgotten = new Forgotten(config.stateDir);
  const isOut = agent ? forgotten.keptFrom(agent.name) : forgotten.erasedFrom(readersOf(config));
  const remembered = items.filter(
    ({ ts, from, subject, text, whole }) => !isOut?.(Date.parse(ts ?? "") || 0, from, subject, whole ?? text),
  );
  const wanted = remembered.filter(
    (item) =>
      (all || item.status === "pending") && (!agent || maySee(agent, item)) && !(Date.parse(item.ts ?? "") > now),
  );
  return {
    warnings: [...warnings, ...unreadWarnings(items, config.agents)],
    items: wanted.map((item) => redactItem(item, redact)),
  };
}
