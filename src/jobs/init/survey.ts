/** What `init` can find out before it asks. A file that cannot be read is passed over: the user can still type the answer. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { realPath, userConfigFolder } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import { CLIENT_NAMES, type ClientName } from "../../config/model.ts";
import type { Agent } from "../../config/schema.ts";
import { findProgram } from "../../model/headless/program.ts";
import { RUNTIMES } from "../../runtimes/index.ts";
import { hasPlaceFor, type OpenClawAgent, readOpenClaw } from "../../runtimes/openclaw/config.ts";
import { anyExists } from "../../runtimes/settings.ts";
import { hasMemory, hasRules } from "../../sources/recognise.ts";

function orNothing<Value>(read: () => Value[]): Value[] {
  try {
    return read();
  } catch {
    return [];
  }
}

/** Where Obsidian lists its vaults: on a Mac, on Linux, as a Flatpak and as a Snap. */
const obsidianLists = (): string[] =>
  [
    path.join(os.homedir(), "Library/Application Support"),
    userConfigFolder(),
    path.join(os.homedir(), ".var/app/md.obsidian.Obsidian/config"),
    path.join(os.homedir(), "snap/obsidian/current/.config"),
  ].map((folder) => path.join(folder, "obsidian/obsidian.json"));

/** Those that still exist, the open one first and then the last used. */
export function obsidianVaults(): string[] {
  const vaults = obsidianLists()
    .flatMap((file) => orNothing(() => Object.values(valueAt(parseJson(readText(file) ?? ""), ["vaults"]) ?? {})))
    .filter(isRecord)
    .sort((a, b) => Number(b.open === true) - Number(a.open === true) || Number(b.ts ?? 0) - Number(a.ts ?? 0));
  return [
    ...new Set(vaults.flatMap(({ path: place }) => (typeof place === "string" && fs.existsSync(place) ? place : []))),
  ];
}

/** The home folder holds each runtime's own settings, which do not make it a workspace. */
export const isWorkspace = (folder: string): boolean =>
  realPath(folder) !== realPath(os.homedir()) &&
  (hasMemory(folder) || hasRules(folder) || runtimesOf(folder).length > 0);

export const openClawAgentIn = (workspace: string): OpenClawAgent | undefined =>
  orNothing(() => readOpenClaw().agents).find((agent) => realPath(agent.workspace) === realPath(workspace));

const runtimesOf = (workspace: string): string[] =>
  RUNTIMES.filter(({ marks }) => anyExists(workspace, ...marks)).map(({ name }) => name);

const runtimesOnMachine = (): string[] => RUNTIMES.filter(({ home }) => fs.existsSync(home())).map(({ name }) => name);

/** The likeliest first: OpenClaw when it names this workspace, those that have left files in it, then the machine's others. */
export const runtimesFor = (workspace: string): string[] => [
  ...new Set([...(openClawAgentIn(workspace) ? ["openclaw"] : []), ...runtimesOf(workspace), ...runtimesOnMachine()]),
];

type Named = Pick<Agent, "name" | "workspace">;

function withoutRefused(agent: Named, names: string[]): string[] {
  const refused = orNothing(() => (hasPlaceFor(agent, readOpenClaw()) ? [] : ["openclaw"]));
  return names.filter((name) => !refused.includes(name));
}

/** Those of `runtimesFor` that `wire` would not refuse. */
export const runtimesToOffer = (agent: Named): string[] => withoutRefused(agent, runtimesFor(agent.workspace));

/** The runtimes to suggest for an agent: those in use or else all, without one that `wire` would refuse. */
export function runtimesToWire(agent: Named): [string, ...string[]] {
  const inUse = runtimesToOffer(agent);
  const all = RUNTIMES.map(({ name }) => name);
  return (inUse.length > 0 ? inUse : withoutRefused(agent, all)) as [string, ...string[]];
}

/** The installed client that could be the review's model: the agent's own runtime, if that is one. */
export function clientToOffer(runtime: string | undefined): ClientName | undefined {
  const installed = CLIENT_NAMES.filter((name) => findProgram(name, process.env.PATH));
  return installed.find((name) => name === runtime) ?? installed[0];
}
