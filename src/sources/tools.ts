import type { Cache } from "../base/files/cache.ts";
import type { Clock } from "../base/time/clock.ts";
import type { Clean } from "../clean/clean.ts";
import type { Forgotten } from "./forgotten/forgotten.ts";

/** What every source is given besides its own options. All the agents of a run share them. */
export interface Tools {
  clock: Clock;
  cache: Cache;
  clean: Clean;
  forgotten: Forgotten;
}
