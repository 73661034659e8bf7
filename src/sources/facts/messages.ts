/** Finds the messages that an agent's facts quote. */

import type { Stale } from "../../base/collected.ts";
import type { Cache } from "../../base/files/cache.ts";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { digest } from "../../base/hash.ts";
import { type Item, isFromAnyone, isMessage, type Message } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { lazy } from "../../base/memo.ts";
import { windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import { type AgentArchive, itemsOfPosts } from "../archive/agent-archive.ts";
import { timeOf } from "../archive/post.ts";
import { weekOf } from "../archive/week-file.ts";
import { isEmptied } from "../forgotten/filter.ts";
import type { Tools } from "../tools.ts";
import type { Address, Page } from "./ledger.ts";

/** A message that is `away` may come back, so what quotes it is kept, and not shown. */
export type FindMessage = (address: Address, isIt: (message: Message) => boolean) => Message | "away" | "gone";

/** What one agent has collected. */
export interface InSight {
  items: Item[];
  archives: AgentArchive[];
  stale: Stale[];
}

export const quotedIn = (cache: Cache): CacheTable<Message[]> => cache.table("quoted");

const addressesIn = (page: Page): Address[] => [
  page,
  ...page.facts.flatMap(({ context, subjectFrom }) => [context ?? [], subjectFrom ?? []].flat()),
];

/** A week is read again only when it has changed. Facts can lie in every week of an archive. */
function messagesAt(addresses: Address[], agent: Agent, archived: AgentArchive, { cache }: Tools): Message[] {
  const own = addresses.filter(({ archive = archived.id }) => archive === archived.id);
  return [...groupBy(own, ({ threadTs }) => weekOf(timeOf(threadTs)))].flatMap(([week, wanted]) => {
    const keys = new Set(wanted.map(({ ts }) => ts));
    const basis = digest(JSON.stringify([archived.archive.stampOf(week), archived.basis, archived.since, ...keys]));
    return quotedIn(cache).remember(`${agent.name} ${archived.id} ${week}`, basis, () =>
      itemsOfPosts(archived.archive.read(week), archived, Infinity).filter(({ key }) => keys.has(key)),
    );
  });
}

/** Whether an archive may have lost a message of that week, or holds it back. */
function isInDoubt({ archive }: AgentArchive, threadTs: string): boolean {
  const week = archive.summaries.get(weekOf(timeOf(threadTs)));
  const isAmiss = week !== undefined && (week.held > 0 || week.damaged > 0 || week.expected > week.messages);
  return isAmiss || archive.faults.size > 0;
}

export function messageFinder(pages: Page[], agent: Agent, sight: InSight, tools: Tools): FindMessage {
  const { items, archives, stale } = sight;
  const { clock } = tools;
  const byTs = lazy(() => {
    const addresses = pages.flatMap(addressesIn);
    const stored = archives.flatMap((archived) => messagesAt(addresses, agent, archived, tools));
    const quotable = [...stored, ...items.filter(isMessage)].filter((message) => !isFromAnyone(message));
    return groupBy(quotable, ({ key }) => key);
  });
  const isSourceMissing = stale.some(
    ({ source, since }) => since === null && /^(?:slack|conversations)\b/.test(source),
  );
  const keptSince = windowStart(Math.min(clock.now, Date.now()), agent.history.days * 24, clock.zone);

  return ({ ts, threadTs, archive }, isIt) => {
    if (timeOf(ts) > clock.until) return "away";
    const candidates = byTs().get(ts) ?? [];
    const found = candidates.find(isIt);
    if (found) return found;
    const own = archives.filter(({ id }) => id === (archive ?? id));
    // Its channel may be out of the config for a while.
    const isUnread = archive !== undefined && own.length === 0 && timeOf(ts) >= keptSince;
    const mayReturn =
      isSourceMissing || isUnread || candidates.some(isEmptied) || own.some((one) => isInDoubt(one, threadTs));
    return mayReturn ? "away" : "gone";
  };
}
