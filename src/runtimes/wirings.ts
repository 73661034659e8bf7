/** Who is wired to what, as the runtimes' own settings have it. An agent's name stands in the command of its MCP server. */

import path from "node:path";
import { Fault } from "../base/errors.ts";
import { realPath } from "../base/files/paths.ts";
import { resolveConfig } from "../config/load.ts";
import { placeOfConfig } from "../config/read.ts";
import type { Agent, Config } from "../config/schema.ts";
import { RUNTIMES } from "./index.ts";
import { wiredFiles } from "./journal.ts";
import type { Runtime, Server } from "./runtime.ts";

export interface Wiring extends Server {
  runtime: Runtime;
  /** The agent and the config that its command names. */
  name: string;
  configFile: string;
}

/** `doctor` names settings that cannot be read. */
function unlessUnreadable<Found>(read: () => Found[]): Found[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof Fault) return [];
    throw error;
  }
}

/** A runtime's file lies in a workspace, or in a folder of its own there. */
const workspaceOf = (file: string): string => path.dirname(file).replace(/\/\.(?:codex|gemini|pi)$/, "");

/** Those in the agents' workspaces, and in any other where `wire` has been. */
export function wiringsOf({ agents, stateDir }: Config): Wiring[] {
  const workspaces = new Set(
    [...agents.map(({ workspace }) => workspace), ...wiredFiles(stateDir).map(workspaceOf)].map(realPath),
  );
  const all = RUNTIMES.flatMap((runtime) =>
    [...workspaces]
      .flatMap((workspace) => unlessUnreadable(() => runtime.servers(workspace)))
      .flatMap(({ workspace, words }): Wiring[] => {
        const [name, configFile] = ["--agent", "--config"].map((flag) => words[words.indexOf(flag) + 1]);
        const isOurs = words[2] === "mcp" && words.includes("--agent") && words.includes("--config");
        return isOurs && name && configFile
          ? [{ runtime, workspace: realPath(workspace), words, name, configFile }]
          : [];
      }),
  );
  return [...new Map(all.map((one) => [`${one.runtime.name}\n${one.workspace}\n${one.name}`, one])).values()];
}

export const isFor = ({ name, workspace }: Wiring, agent: Agent): boolean =>
  name === agent.name && workspace === realPath(agent.workspace);

export const isOfConfig = ({ configFile }: Wiring, { file }: Config): boolean =>
  path.isAbsolute(configFile) && placeOfConfig(configFile) === file;

/** Those for an agent that was renamed or removed, or whose workspace is another by now. */
export const straysOf = (config: Config): Wiring[] =>
  wiringsOf(config).filter(
    (wiring) => isOfConfig(wiring, config) && !config.agents.some((agent) => isFor(wiring, agent)),
  );

/** Enough of the agent that it was, to take its wiring out. */
export const formerAgent = ({ name, workspace }: Wiring, { file }: Config): Agent =>
  resolveConfig({ agents: { [name]: { workspace } } }, file).agents[0] as Agent;

/** The runtimes that are set up to give an agent its payload. */
export const runtimesOf = (agent: Agent, { stateDir }: Config): Runtime[] =>
  RUNTIMES.filter(
    (runtime) => unlessUnreadable(() => (runtime.injects(agent, wiredFiles(stateDir)) ? [true] : [])).length > 0,
  );
