/** An archive of conversations is filed under its agent's name, and belongs to the workspace in which they were held. */

import { digest } from "../../base/hash.ts";
import { parseJson } from "../../base/text/json.ts";
import type { Agent } from "../../config/schema.ts";
import type { Archives } from "../archive/archives.ts";
import type { Progress } from "./store.ts";

interface Filed {
  name: string;
  agent: string;
  workspace: string | undefined;
}

export function workspaceIn({ readFor = "" }: Partial<Progress>): string | undefined {
  const values = parseJson(readFor);
  return Array.isArray(values) ? values[1] : undefined;
}

/** When another agent last moved out of this one's workspace. What was said there until then is that agent's. */
export function movedInAt({ workspace }: Agent, own: string, archives: Archives): number {
  const others = archives.names("conversations").filter((name) => name !== own);
  const runtimeOf = (name: string): string | undefined => name.split(" ").at(-1);
  const times = others
    .filter((name) => runtimeOf(name) === runtimeOf(own))
    .map((name) => archives.progressOf<Progress>("conversations", name).left?.[workspace] ?? 0);
  return Math.max(0, ...times);
}

function filedFor(runtime: string, archives: Archives): Filed[] {
  return archives
    .names("conversations")
    .filter((name) => name.endsWith(` ${runtime}`))
    .map((name) => {
      const agent = name.slice(0, -runtime.length - 1).replace(/~.*/, "");
      return { name, agent, workspace: workspaceIn(archives.progressOf<Progress>("conversations", name)) };
    });
}

/** Best first: nothing changed, the agent was renamed, its workspace was moved. */
const MATCHES: ((filed: Filed, agent: Agent) => boolean)[] = [
  (filed, { name, workspace }) => filed.agent === name && filed.workspace === workspace,
  (filed, { workspace }) => filed.workspace === workspace,
  (filed, { name }) => filed.agent === name,
];

/** The name of the agent's archive for a runtime. That of a renamed agent gets the new name. */
export function archiveNameOf(agent: Agent, runtime: string, agents: Agent[], archives: Archives): string {
  const all = filedFor(runtime, archives);
  const owned = new Map<string, Filed>();
  for (const matches of MATCHES) {
    for (const other of agents.filter(({ name }) => !owned.has(name))) {
      const found = all.find((filed) => matches(filed, other) && ![...owned.values()].includes(filed));
      if (found) owned.set(other.name, found);
    }
  }
  const own = owned.get(agent.name);
  const plain = `${agent.name} ${runtime}`;
  if (own) return archives.rename("conversations", own.name, plain);
  // Another agent has had this name, and its archive has yet to get its new one.
  const isTaken = all.some(({ name }) => name === plain);
  return isTaken ? `${agent.name}~${digest(agent.workspace).slice(0, 8)} ${runtime}` : plain;
}
