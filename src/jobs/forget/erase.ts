/** The steps that every erasure takes, in an order that is safe under a kill. */

import path from "node:path";
import { removeLeftovers } from "../../base/files/atomic.ts";
import { withLock } from "../../base/files/lock.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { LINK, releaseCopy } from "../../runtimes/claude-code/held-copy.ts";
import { type Forgetting, saveForgetting } from "../../sources/forgotten/record.ts";
import { compile } from "../compile/compile.ts";
import { rebuildable } from "./copies.ts";
import { removePayload } from "./former-payloads.ts";
import { filesUnder, remove } from "./place.ts";

/** Those of every job that writes text, each before any that its holder may wait for. */
const LOCKS = ["review", "brief", "inbox", "compile", "inbox-store"];

const withLocks = <Result>(stateDir: string, [first, ...rest]: string[], work: () => Result): Promise<Result> =>
  first ? withLock(stateDir, first, () => withLocks(stateDir, rest, work)) : Promise.resolve(work());

interface Erasure {
  entry: Omit<Forgetting, "state">;
  /** Runs while no other job does. */
  eraseStores(): void;
  /** Whether an agent's payload must be made anew. */
  isInPayload(agent: Agent): boolean;
  now: number | undefined;
}

/**
 * The record comes first, so that from then on nothing shows the text or stores it again. Each later step replaces whole
 * files, and can be repeated. Gives the faults.
 */
export async function erase(config: Config, { entry, eraseStores, isInPayload, now }: Erasure): Promise<string[]> {
  const { stateDir } = config;
  saveForgetting(stateDir, { ...entry, state: "erasing" });
  const agents = await withLocks(stateDir, LOCKS, () => {
    for (const folder of new Set(filesUnder(stateDir).map((file) => path.dirname(file)))) removeLeftovers(folder);
    eraseStores();
    for (const folder of rebuildable(stateDir)) remove(folder);
    return config.agents.filter(isInPayload);
  });
  if (agents.length === 0) return [];
  for (const { workspace, output } of agents) releaseCopy(path.join(workspace, LINK), output);
  const { failures } = await compile(config, { agents: agents.map(({ name }) => name), offline: true, now });
  return failures.map(({ agent, message }) => {
    for (const { output } of agents.filter(({ name }) => name === agent)) removePayload(output);
    return `${agent} has no payload until it compiles again. ${message}`;
  });
}
