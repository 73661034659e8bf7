import fs from "node:fs";
import path from "node:path";
import { Fault } from "../../base/errors.ts";
import { type Collected, type Item, merge } from "../../base/item.ts";
import { lazy } from "../../base/memo.ts";
import { DAY, iso } from "../../base/time/zone.ts";
import type { Account } from "../../config/accounts.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { readHealth } from "./health.ts";
import { maySee, unreadWarnings } from "./list.ts";
import { ADDED_FILE, type InboxItem, readInbox } from "./read.ts";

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

/** How the last sync went for each account. */
function accountTroubles(accounts: Account[], stateDir: string, now: number): Partial<Collected>[] {
  const health = accounts.length > 0 ? readHealth(stateDir) : {};
  return accounts.map(({ name }) => {
    const source = `inbox:${name}`;
    const { goodAt = null, failure, warnings = [] } = health[name] ?? {};
    if (failure) return { stale: [{ source, since: goodAt === null ? null : iso(goodAt), message: failure }] };
    const isIdle = goodAt === null || now - goodAt > DAY;
    const idle = `It has not been synced ${goodAt === null ? "yet" : "for over a day"}. Run \`boot-payload inbox sync\`.`;
    return { warnings: [...warnings, ...(isIdle ? [idle] : [])].map((message) => ({ source, message })) };
  });
}

interface InboxOptions {
  dir: string;
  isDefaultDir: boolean;
  accounts: Account[];
  stateDir: string;
  /** Every agent. */
  readers: Pick<Agent, "inbox">[];
}

export interface Inbox {
  /** The pending items of the agent's channels. */
  collect(agent: Pick<Agent, "inbox">): Partial<Collected>;
}

export function openInbox({ dir, isDefaultDir, accounts, stateDir, readers }: InboxOptions, { clock }: Tools): Inbox {
  const read = lazy(() => readInbox(dir, clock.zone));
  const unread = lazy(() => unreadWarnings(read().items, readers));
  // A folder that only has the default name may be the user's own.
  const isOurs = (): boolean => !isDefaultDir || accounts.length > 0 || fs.existsSync(path.join(dir, ADDED_FILE));
  return {
    collect(agent) {
      if (!agent.inbox) return readers.every(({ inbox }) => !inbox) && isOurs() ? { warnings: unread() } : {};
      // The default folder appears with its first message; one that the user named should be there.
      if (!isDefaultDir && accounts.length === 0 && !fs.existsSync(dir))
        throw new Fault(`${dir} does not exist. Create it, or mend inbox.dir.`);
      const { items, warnings } = read();
      const pending = items.filter((item) => item.status === "pending" && maySee(agent, item)).map(toItem);
      const own = accounts.filter(({ name, channel }) => maySee(agent, { channel, account: name }));
      return merge([
        { items: pending.filter((item) => (item.time ?? 0) <= clock.until), warnings: [...warnings, ...unread()] },
        ...accountTroubles(own, stateDir, clock.now),
      ]);
    },
  };
}
