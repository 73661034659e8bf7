import fs from "node:fs";
import path from "node:path";
import type { Agent } from "../config/schema.ts";
import { Fault } from "../errors.ts";
import { type InboxItem, readInbox } from "../inbox/read.ts";
import type { Collected, Item } from "../item.ts";
import type { Run } from "../run.ts";
import type { Source } from "../source.ts";

const toItem = ({ id, ts, channel, from, subject, text, bulk }: InboxItem): Item => ({
  id: `inbox:${id}`,
  section: "Inbox",
  trust: "external",
  group: channel,
  title: from,
  time: ts === undefined ? undefined : Date.parse(ts),
  priority: bulk ? -1 : 0,
  text: subject ? `[${id}] ${subject}\n${text}` : `[${id}] ${text}`,
});

/** Whether the agent's config names this item's channel. */
export const maySee = ({ inbox }: Agent, item: Pick<InboxItem, "channel" | "account">): boolean =>
  inbox?.channels.some((channel) => channel.toLowerCase() === item.channel) ?? false;

/** The pending items of the agent's channels. */
export function inboxSource(agent: Agent, run: Run): Source<Partial<Collected>> {
  const { dir } = run.config.inbox;
  return {
    name: "inbox",
    collect() {
      if (!agent.inbox) return {};
      // The default folder appears with its first message; one that the user named should be there.
      const isDefault = dir === path.join(path.dirname(run.config.file), "inbox");
      if (!isDefault && !fs.existsSync(dir)) throw new Fault(`${dir} does not exist. Create it, or mend inbox.dir.`);
      const { items, warnings } = run.once("inbox", () => readInbox(dir, run.zone));
      const pending = items.filter((item) => item.status === "pending" && maySee(agent, item)).map(toItem);
      return { items: pending.filter((item) => (item.time ?? 0) <= run.until), warnings };
    },
  };
}
