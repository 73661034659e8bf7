import type { Cache } from "../../base/files/cache.ts";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { digest } from "../../base/hash.ts";
import type { Message } from "../../base/item.ts";
import { remember } from "../../base/memo.ts";
import { folderPart } from "../../base/text/strings.ts";
import { windowStart } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { AgentArchive, ToItem } from "./agent-archive.ts";
import { bestOf, type Kept, type Shortlist } from "./best.ts";

export const shortlistsIn = (cache: Cache): CacheTable<Shortlist> => cache.table("earlier");

/** Gives the candidates for Earlier from archives with one window. Agents that ask for the same share them. */
export type ReadEarlier = (
  from: AgentArchive[],
  agent: Pick<Agent, "history" | "budget">,
  windowDays: number,
) => Message[];

function itemsOf(best: Kept[], from: AgentArchive[]): Message[] {
  const makers = new Map(from.map(({ name, toItem }) => [`${name}/`, toItem]));
  const items = new Map<string, Message>();
  for (const { place, message, parent, worth, isCut } of best) {
    const toItem = makers.get(folderPart(place)) as ToItem;
    const item = toItem(message, parent);
    items.set(item.id, { ...item, section: "Earlier", worth, isOnlyUpdate: isCut });
    if (parent && item.parent && !items.has(item.parent.id))
      items.set(item.parent.id, { ...toItem(parent), section: "Earlier", worth: -Number.MAX_VALUE });
  }
  return [...items.values()];
}

export function earlierReader({ clock, cache }: Tools): ReadEarlier {
  const { now, until, zone } = clock;
  const made = new Map<string, Message[]>();
  return (from, { history, budget }, windowDays) => {
    if (from.length === 0) return [];
    const tokens = Math.ceil(history.share * budget.tokens);
    const name = digest(JSON.stringify([from.map((one) => one.name).sort(), history.days, windowDays, tokens]));
    return remember(made, name, () => {
      const wanted = {
        since: windowStart(now, history.days * 24, zone),
        before: windowStart(now, windowDays * 24, zone),
        until: Number.isFinite(until) ? until : null,
        tokens,
      };
      // The list itself knows which of its weeks have changed.
      const old = shortlistsIn(cache).get(name, "");
      const { best, list } = bestOf(from, wanted, old);
      if (list !== old) shortlistsIn(cache).set(name, "", list);
      return itemsOf(best, from);
    });
  };
}
