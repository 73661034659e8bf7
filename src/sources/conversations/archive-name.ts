/** An archive of conversations is filed under its agent's name, and belongs to the workspace in which they were held. */

import { digest } from "../../base/hash.ts";
import { partition } from "../../base/maps.ts";
import { parseJson } from "../../base/text/json.ts";
import type { Agent } from "../../config/schema.ts";
import type { Archives } from "../archive/archives.ts";
import { isPresent, type Stay } from "../roster.ts";
import type { Progress } from "./store.ts";

interface Filed {
  name: string;
  agent: string;
  workspace: string | undefined;
}

function workspaceIn({ readFor = "" }: Partial<Progress>): string | undefined {
  const values = parseJson(readFor);
  return Array.isArray(values) ? values[1] : undefined;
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

/** Best first: nothing changed, the agent was renamed, its workspace was moved. `past` tells who has left a folder to another. */
const MATCHES: ((filed: Filed, agent: Stay, past: Stay[]) => boolean)[] = [
  (filed, { name, workspace }) => filed.agent === name && filed.workspace === workspace,
  (filed, { workspace }, past) =>
    filed.workspace === workspace && !past.some((stay) => stay.name === filed.agent && stay.workspace === workspace),
  (filed, { name }) => filed.agent === name,
];

/** The name of the agent's archive for a runtime. That of a renamed agent gets the new name. */
export function archiveNameOf(agent: Agent, runtime: string, stays: Stay[], archives: Archives): string {
  const all = filedFor(runtime, archives);
  const [present, past] = partition(stays, isPresent);
  const owned = new Map<string, Filed>();
  for (const matches of MATCHES) {
    for (const other of present.filter(({ name }) => !owned.has(name))) {
      const found = all.find((filed) => matches(filed, other, past) && ![...owned.values()].includes(filed));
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
