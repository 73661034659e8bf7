/** `forget WORDS`: finds all that we store which holds some words, and erases it. */

import { finderOf, hashed, isPhrase } from "../../base/text/phrase.ts";
import { selectAgents } from "../../config/load.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { keysOf, newId, readForgettings, saveForgetting } from "../../sources/forgotten/record.ts";
import { type Run, startRun } from "../run.ts";
import { archivePlaces } from "./archives.ts";
import { fileHolds, oldPayloadPlaces, payloadHolds, recordPlaces } from "./copies.ts";
import { erase } from "./erase.ts";
import { factPlaces } from "./facts.ts";
import { formerPayloads, removePayload } from "./former-payloads.ts";
import { logPlaces } from "./logs.ts";
import { ownFilesHolding } from "./own-files.ts";
import { excerptOf, filesUnder, type Place, type Target } from "./place.ts";

export interface Request {
  words: string;
  agent?: string;
  now?: number;
}

export interface Found {
  /** `stays` when other agents read it, or it is not UTF-8. */
  places: (Omit<Place, "erase" | "messages"> & { stays: boolean })[];
  /** The user's own files that hold the words. Agents read the `notes`. */
  files: { notes: string[]; others: string[] };
}

export interface Erased extends Found {
  id: string;
  /** Our files that still hold the words, as a name or a path. */
  left: string[];
  faults: string[];
}

/** The facts come first. Once their messages are erased, nothing tells a second try which they were. */
function storesHolding(config: Config, run: Run, target: Target): Place[] {
  const archives = archivePlaces(config, run, target);
  const messages = new Set(archives.flatMap((place) => place.messages ?? []));
  const former = formerPayloads(config)
    .filter(({ output }) => !target.agent && fileHolds(output, target.holds))
    .map(({ output }): Place => ({ kind: "payload", path: output, texts: [], erase: () => removePayload(output) }));
  return [
    ...former,
    ...factPlaces(config.stateDir, target.agent, { isAt: ({ ts }) => messages.has(ts), holds: target.holds }),
    ...archives,
    ...logPlaces(config, target),
    ...oldPayloadPlaces(config, target),
    ...recordPlaces(config, target),
  ];
}

const agentsOf = (config: Config, { agent }: Request): Agent[] => selectAgents(config, agent ? [agent] : undefined);

const lookAt = (config: Config): Run => startRun(config, { offline: true, ignoreWindows: true });

function placesHolding(config: Config, agents: Agent[], run: Run, target: Target): Found["places"] {
  const stores = storesHolding(config, run, target).map(({ erase, texts, messages: _, ...place }) => ({
    ...place,
    texts: texts.map((text) => excerptOf(text, run.clean.redact)),
    stays: !erase,
  }));
  const payloads = agents.filter((agent) => payloadHolds(agent, target.holds));
  return [
    ...stores,
    ...payloads.map(({ output }) => ({ kind: "payload" as const, path: output, texts: [], stays: false })),
  ];
}

/** Changes nothing. */
export function findWords(config: Config, request: Request): Found {
  const target = { holds: finderOf(request.words), agent: request.agent };
  const [agents, run] = [agentsOf(config, request), lookAt(config)];
  return {
    places: placesHolding(config, agents, run, target),
    files: ownFilesHolding(config, agents, run, target.holds),
  };
}

export async function forgetWords(
  config: Config,
  request: Request,
  found = findWords(config, request),
): Promise<Erased> {
  const { words, agent, now } = request;
  const { stateDir } = config;
  const target = { holds: finderOf(words), agent };
  const agents = agentsOf(config, request);
  const earlier = readForgettings(stateDir).entries.find(
    (one) => one.state !== "hidden" && one.agent === agent && isPhrase(words, one.phrase),
  );
  const entry = {
    id: earlier?.id ?? newId(),
    at: Math.max(now ?? 0, Date.now()),
    agent,
    phrase: hashed(words),
    files: found.files.notes.flatMap(keysOf),
  };
  const stores = (): Place[] => storesHolding(config, startRun(config, { offline: true, writesArchive: true }), target);
  // A payload can quote a part of the message that lacks the words.
  const hadFacts = found.places.some(({ kind }) => kind === "facts");
  const faults = await erase(config, {
    entry,
    now,
    isInPayload: (one) => agents.includes(one) && (hadFacts || payloadHolds(one, target.holds)),
    eraseStores() {
      for (const place of stores()) place.erase?.();
    },
  });
  const after = placesHolding(config, agents, lookAt(config), target);
  // An archive that cannot be written fails no run, and so has to be looked at again.
  const unerased = after.filter(({ kind, stays }) => kind === "archive" && !stays);
  faults.push(...unerased.map(({ path }) => `${path} could not be changed. Make it writable, and run this again.`));
  if (unerased.length === 0) saveForgetting(stateDir, { ...entry, state: "erased" });
  const elsewhere = agent ? [] : filesUnder(stateDir).filter((file) => fileHolds(file, target.holds));
  const left = [...after.filter(({ stays }) => !stays || !agent).map(({ path }) => path), ...elsewhere];
  return { ...found, id: entry.id, left: [...new Set(left)], faults };
}
