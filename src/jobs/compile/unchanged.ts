/**
 * The same input on the same day gives the same payload, so a compile in which nothing changed need not build it again.
 * After a change, most of its blocks still serve.
 */

import { batchesOf } from "../../base/batch.ts";
import type { Cache } from "../../base/files/cache.ts";
import { readBytes } from "../../base/files/read.ts";
import { digest, sha256 } from "../../base/hash.ts";
import type { Item } from "../../base/item.ts";
import { groupBy, partition } from "../../base/maps.ts";
import { type Bytes, keyOfText } from "../../base/text/packed.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import type { Block } from "../../payload/size.ts";
import type { Stats } from "../../payload/stats.ts";
import type { Input } from "./build.ts";
import { readHistory } from "./history.ts";
import { type Found, readOutdated } from "./outdated.ts";

export const LAST_COMPILES = "last";

/** The body holds the stats, which are large, and needed only when the key is the same. */
interface Stored {
  key: string;
  /** A digest of the possibly outdated lines. */
  found: string;
  /** Of the body. */
  size: number;
  /** The key and size of each block of the payload that has this hash. Their text is in that file alone. */
  made?: { stamp: string; sha256: string; blocks: [key: string, bytes: number][] };
}

interface Built {
  blocks: Block[];
  sha256: string;
  found: Found[];
  /** As they were written beside the payload. */
  stats: Buffer;
}

/** An agent's last compile, as far as it had the input of this one. */
export interface LastCompile {
  /** Its result, if the input is the same and all that it wrote is still in place. */
  same?: { bytes: Buffer; stats: Stats };
  /** Its blocks by key, whatever its input was. There are none once the payload has been edited. */
  blocks(): Map<string, Buffer>;
  replace(built: Built): void;
}

const digestOf = (value: unknown): string => digest(JSON.stringify(value));

/** A note's bytes and the keys of its lines are slow to print, and follow from the digest of its text. */
function printable(item: Item): unknown {
  const { text, signals, embeds } = item;
  if (typeof text === "string" && !embeds) return item;
  const lineKeys = typeof text === "string" ? signals?.lineKeys : undefined;
  return {
    ...item,
    text: keyOfText(text),
    signals: signals && { ...signals, lineKeys },
    embeds: embeds?.map(printable),
  };
}

/** Printed all at once, thousands of items would take megabytes of new memory, which costs more than the printing. */
export const digestOfItems = (items: Item[]): string =>
  digestOf(batchesOf(items).map((batch) => digestOf(batch.map(printable))));

interface Surroundings {
  stateDir: string;
  cache: Cache;
  /** `digestOfItems`, shared by the agents of a run. */
  digestOnce: typeof digestOfItems;
}

/** What is dated after the clock starts to count at some moment of the day, and not at its start. */
const isAhead = ({ time = 0, signals }: Item, now: number): boolean =>
  time > now || (signals?.edits.some((edit) => edit[0] > now) ?? false);

function keyOf(agent: Agent, { collected, request }: Input, { cache, digestOnce }: Surroundings): string {
  const { items, vault } = collected;
  const now = items.some((item) => isAhead(item, request.now)) ? request.now : localDate(request.now, request.zone);
  const [notes, others] = partition(items, (item) => vault?.notes.has(item) === true);
  const sections = [...groupBy(others, ({ section }) => section).values()].map(digestOnce);
  // A vault's notes take long to print, and follow from its basis.
  const ofVault = [vault?.basis, digest(notes.map(({ id }) => id).join("\0"))];
  return digestOf([cache.stamp, agent, { ...request, now }, { ...collected, items: sections, vault: ofVault }]);
}

export function lastCompile(agent: Agent, input: Input, surroundings: Surroundings): LastCompile {
  const { stateDir, cache } = surroundings;
  const name = `${LAST_COMPILES}/${agent.name}`;
  const key = keyOf(agent, input, surroundings);
  const last = cache.open<Stored>(name);

  function stillInPlace({ found, size }: Stored, body: Bytes): LastCompile["same"] {
    try {
      const stats: Stats = JSON.parse(body.subarray(0, size).toString());
      const bytes = readBytes(agent.output);
      const isKept = readHistory(stateDir, agent.name).payloads.at(-1)?.sha256 === stats.sha256;
      const isListed = digestOf(readOutdated(stateDir, agent.name)) === found;
      return bytes && isKept && isListed && sha256(bytes) === stats.sha256 ? { bytes, stats } : undefined;
    } catch {
      // The whole compile meets the same fault, and reports it.
      return undefined;
    }
  }

  function blocks(): Map<string, Buffer> {
    const byKey = new Map<string, Buffer>();
    const made = last?.data.made;
    const bytes = made?.stamp === cache.stamp ? readBytes(agent.output) : undefined;
    if (!made || !bytes || sha256(bytes) !== made.sha256) return byKey;
    let start = 0;
    for (const [blockKey, size] of made.blocks) {
      byKey.set(blockKey, bytes.subarray(start, start + size));
      start += size;
    }
    return byKey;
  }

  function replace({ blocks, sha256, found, stats }: Built): void {
    const made: Stored["made"] = { stamp: cache.stamp, sha256, blocks: blocks.map((one) => [one.key, one.size.bytes]) };
    cache.write<Stored>(name, () => ({
      data: { key, found: digestOf(found), size: stats.length, made },
      body: [stats],
    }));
  }

  return {
    same: last?.data.key === key ? stillInPlace(last.data, last.body) : undefined,
    blocks,
    replace,
  };
}
