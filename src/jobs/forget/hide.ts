/** An agent can only hide words, and only from itself, as the request may be a stranger's. A person can undo that. */

import { UsageFault } from "../../base/errors.ts";
import { type Item, isLine } from "../../base/item.ts";
import { hashed, holdsPhrase, isPhrase } from "../../base/text/phrase.ts";
import { iso } from "../../base/time/zone.ts";
import type { Config } from "../../config/schema.ts";
import { allItemsOf } from "../../sources/archive/agent-archive.ts";
import { deleteForgetting, newId, readForgettings, saveForgetting } from "../../sources/forgotten/record.ts";
import { archivesOf, collect } from "../../sources/index.ts";
import { startRun } from "../run.ts";
import { excerptOf } from "./place.ts";

/** Each makes every compile read the agent's text once more. */
const MOST_HIDDEN = 50;

export function hide(stateDir: string, agent: string, words: string, now: number): string {
  const phrase = hashed(words);
  const own = readForgettings(stateDir).entries.filter((entry) => entry.state === "hidden" && entry.agent === agent);
  const same = own.find((entry) => isPhrase(words, entry.phrase));
  if (same) return same.id;
  if (own.length >= MOST_HIDDEN)
    throw new UsageFault(
      `You have hidden ${MOST_HIDDEN} things already. Ask your user to run \`boot-payload forget --hidden\`.`,
    );
  const id = newId();
  saveForgetting(stateDir, { id, at: now, state: "hidden", agent, phrase });
  return id;
}

export function undo(stateDir: string, id: string): void {
  const entry = readForgettings(stateDir).entries.find((one) => one.id === id);
  if (!entry)
    throw new UsageFault(`Nothing is hidden or forgotten as ${id}. \`boot-payload forget --hidden\` lists the ids.`);
  deleteForgetting(stateDir, entry);
}

export interface Hidden {
  id: string;
  agent: string;
  at: string;
  /** The messages, entries and lines that it keeps from the agent. */
  texts: string[];
}

const linesOf = (item: Item): string[] =>
  isLine(item) ? [`${item.author ?? ""}: ${item.text}`] : item.text.split("\n").map((line) => `${item.title}: ${line}`);

/** The record has no words, so they are looked for in the agent's sources. */
export async function listHidden(config: Config): Promise<Hidden[]> {
  const run = startRun(config, { offline: true, ignoreWindows: true, showsHidden: true });
  const hidden: Hidden[] = [];
  for (const { id, at, state, phrase, agent: name } of readForgettings(config.stateDir).entries) {
    const agent = config.agents.find((one) => one.name === name);
    if (state !== "hidden" || !phrase || !agent) continue;
    const { items } = await collect(agent, run);
    const archived = archivesOf(agent, run).flatMap((archive) => allItemsOf(archive, run.clock.until));
    const texts = [...items, ...archived].flatMap(linesOf).filter((text) => holdsPhrase(text, phrase));
    hidden.push({
      id,
      agent: agent.name,
      at: iso(at),
      texts: texts.map((text) => excerptOf(text, run.clean.redact)),
    });
  }
  return hidden;
}
