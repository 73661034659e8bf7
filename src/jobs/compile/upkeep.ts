/** What a compile and a recall both do to the state folder, while they hold the compile lock. */

import type { Cache } from "../../base/files/cache.ts";
import type { Agent } from "../../config/schema.ts";
import { shortlistsIn } from "../../sources/archive/earlier.ts";
import { quotedIn } from "../../sources/facts/messages.ts";
import { archivesOf } from "../../sources/index.ts";
import { archiveIndexIn, stretchesOf } from "../recall/archive-index.ts";
import type { Run } from "../run.ts";

/** Brings the archives' index up to date for an agent, whose own sandbox may not let `recall` do so. */
export function updateIndex(agent: Agent, run: Run): void {
  for (const archived of archivesOf(agent, run)) stretchesOf(archived, run);
}

/** For a run that served every agent. What it did not need is of messages that are gone. */
export function pruneCache(cache: Cache): void {
  for (const table of [archiveIndexIn(cache), shortlistsIn(cache), quotedIn(cache)]) table.prune();
}

/** Whether the last compile had this code and these secrets. If not, each would undo what the other caches. */
export const sharesCache = ({ cache }: Run): boolean => (cache.read<string>("stamp") ?? cache.stamp) === cache.stamp;

export function claimCache({ cache }: Run): void {
  if (cache.read<string>("stamp") === cache.stamp) return;
  cache.deleteStrays();
  cache.write("stamp", cache.stamp);
}
