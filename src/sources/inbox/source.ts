import fs from "node:fs";
import path from "node:path";
import { type Audience, onlyFor } from "../../base/audience.ts";
import type { Collected } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import { Fault } from "../../base/errors.ts";
import type { Message } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import { lazy } from "../../base/memo.ts";
import { shellQuote } from "../../base/text/shell.ts";
import { plural } from "../../base/text/strings.ts";
import { DAY, iso, windowStart } from "../../base/time/zone.ts";
import type { Account } from "../../config/accounts.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { type Health, readHealth } from "./health.ts";
import { maySee, readsFrom, redactItem, unreadWarnings } from "./list.ts";
import { ADDED_FILE, type InboxItem, readInbox } from "./read.ts";

function toItem({ id, ts, channel, from, subject, text, whole, bulk }: InboxItem, audience: Audience): Message {
  const rest = whole ? `\n[\`read\` has all of it, under "inbox:${id}".]` : "";
  return {
    kind: "message",
    medium: "inbox",
    id: `inbox:${id}`,
    key: id,
    section: "Inbox",
    trust: "external",
    audience,
    group: channel,
    where: channel,
    author: from,
    time: ts === undefined ? undefined : Date.parse(ts),
    priority: bulk ? -1 : 0,
    text: `[${id}] ${subject ? `${subject}\n` : ""}${text}${rest}`,
    said: text,
  };
}

const inWhole = ({ whole, ...item }: InboxItem): InboxItem => ({ ...item, text: whole ?? item.text });

/** How the last sync went for each account. */
function accountTroubles(accounts: Account[], health: Record<string, Health>, now: number): Partial<Collected>[] {
  return accounts.map(({ name }) => {
    const source = `inbox:${name}`;
    const { goodAt = null, failure, warnings = [] } = health[name] ?? {};
    if (failure) return { stale: [{ source, since: goodAt === null ? null : iso(goodAt), message: failure }] };
    const isIdle = goodAt === null || now - goodAt > DAY;
    const idle = `It has not been synced ${goodAt === null ? "yet" : "for over a day"}. Run \`boot-payload inbox sync\`.`;
    return { warnings: [...warnings, ...(isIdle ? [idle] : [])].map((message) => ({ source, message })) };
  });
}

/** What waits in an account from before its `days`. `kept` of those messages are in the inbox folder. */
function olderNotice({ name, days }: Account, kept: number, passedOver: number, agent: string): string[] {
  if (kept + passedOver === 0) return [];
  const which = passedOver > 0 ? `the newest of them. Raise the account's \`days\` for the rest` : "them";
  return [
    `Inbox: ${plural(kept + passedOver, "unanswered message")} in ${name} from over ${plural(days, "day")} ago, not shown. \`recall\` and \`boot-payload inbox list --agent ${shellQuote(agent)}\` have ${which}.`,
  ];
}

interface InboxOptions {
  dir: string;
  isDefaultDir: boolean;
  accounts: Account[];
  stateDir: string;
  ignoreWindows?: boolean;
  /** Every agent. */
  readers: Pick<Agent, "name" | "inbox">[];
}

export interface Inbox {
  /** The pending items of the agent's channels. */
  collect(agent: Pick<Agent, "name" | "inbox">): Partial<Collected>;
}

export function openInbox(options: InboxOptions, { clock, clean }: Tools): Inbox {
  const { dir, isDefaultDir, accounts, stateDir, readers, ignoreWindows } = options;
  const health = lazy(() => (accounts.length > 0 ? readHealth(stateDir) : {}));
  const starts = new Map(accounts.map(({ name, days }) => [name, windowStart(clock.now, days * 24, clock.zone)]));
  const isOlder = ({ ts = "", account = "" }: InboxItem): boolean =>
    !ignoreWindows && Date.parse(ts) < (starts.get(account) ?? 0);
  const read = lazy(() => readInbox(dir, clock.zone));
  const unread = lazy(() => unreadWarnings(read().items, readers));
  const audienceOf = (item: InboxItem): Audience =>
    onlyFor(...readers.filter((reader) => maySee(reader, item)).map(({ name }) => name));
  // A folder that only has the default name may be the user's own.
  const isOurs = (): boolean => !isDefaultDir || accounts.length > 0 || fs.existsSync(path.join(dir, ADDED_FILE));
  return {
    collect(agent) {
      if (!agent.inbox) return readers.every(({ inbox }) => !inbox) && isOurs() ? { warnings: unread() } : {};
      // The default folder appears with its first message; one that the user named should be there.
      if (!isDefaultDir && accounts.length === 0 && !fs.existsSync(dir))
        throw new Fault(`${dir} does not exist. Create it, or mend inbox.dir.`);
      const { items, warnings } = read();
      const seen = items.filter((item) => item.status === "pending" && maySee(agent, item));
      const [older, recent] = partition(seen, isOlder);
      const pending = recent.map((item) =>
        toItem(redactItem(ignoreWindows ? inWhole(item) : item, clean.redact), audienceOf(item)),
      );
      const own = accounts.filter(({ name, channel }) => readsFrom(agent, { channel, account: name }));
      const notices = own.flatMap((account) =>
        olderNotice(
          account,
          older.filter((item) => item.account === account.name).length,
          // Nobody knows who sent those.
          (!agent.inbox?.from && health()[account.name]?.passedOver) || 0,
          agent.name,
        ),
      );
      return merge([
        { notices },
        { items: pending.filter((item) => (item.time ?? 0) <= clock.until), warnings: [...warnings, ...unread()] },
        ...accountTroubles(own, health(), clock.now),
      ]);
    },
  };
}
