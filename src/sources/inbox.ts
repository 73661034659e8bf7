import fs from "node:fs";
import path from "node:path";
import type { Agent } from "../config/schema.ts";
import { Fault } from "../errors.ts";
import { readHealth } from "../inbox/health.ts";
import { maySee } from "../inbox/list.ts";
import { type InboxItem, readInbox } from "../inbox/read.ts";
import { type Collected, type Item, merge } from "../item.ts";
import type { Run } from "../run.ts";
import type { Source } from "../source.ts";
import { DAY, iso } from "../time/zone.ts";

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

/** How the last sync went, for the accounts that the agent may see. */
function accountTroubles(agent: Agent, { config, now }: Run): Partial<Collected>[] {
  const accounts = config.inbox.accounts.filter(({ name, channel }) => maySee(agent, { channel, account: name }));
  const health = accounts.length > 0 ? readHealth(config.stateDir) : {};
  return accounts.map(({ name }) => {
    const source = `inbox:${name}`;
    const { goodAt = null, failure, warnings = [] } = health[name] ?? {};
    if (failure) return { stale: [{ source, since: goodAt === null ? null : iso(goodAt), message: failure }] };
    const isIdle = goodAt === null || now - goodAt > DAY;
    const idle = `It has not been synced ${goodAt === null ? "yet" : "for over a day"}. Run \`boot-payload inbox sync\`.`;
    return { warnings: [...warnings, ...(isIdle ? [idle] : [])].map((message) => ({ source, message })) };
  });
}

/** The pending items of the agent's channels. */
export function inboxSource(agent: Agent, run: Run): Source<Partial<Collected>> {
  const { dir } = run.config.inbox;
  return {
    name: "inbox",
    collect() {
      if (!agent.inbox) return {};
      // The default folder appears with its first message; one that the user named should be there.
      const isDefault = dir === path.join(path.dirname(run.config.file), "inbox");
      if (!isDefault && run.config.inbox.accounts.length === 0 && !fs.existsSync(dir))
        throw new Fault(`${dir} does not exist. Create it, or mend inbox.dir.`);
      const { items, warnings } = run.once("inbox", () => readInbox(dir, run.zone));
      const pending = items.filter((item) => item.status === "pending" && maySee(agent, item)).map(toItem);
      return merge([
        { items: pending.filter((item) => (item.time ?? 0) <= run.until), warnings },
        ...accountTroubles(agent, run),
      ]);
    },
  };
}
