/** Which files hold an agent's rules. */

import fs from "node:fs";
import path from "node:path";
import { isInside, realPath } from "../../base/files/paths.ts";
import { ifExists } from "../../base/files/read.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { LINK } from "../../runtimes/claude-code/held-copy.ts";
import { runtimesOf } from "../../runtimes/wirings.ts";

const HUMAN_OWNED = ["AGENTS.md", "SOUL.md", "TOOLS.md", "USER.md"];

/** A runtime may load these too, but they are written by the agent or by us. */
const isWritten = (name: string, { workspace, output }: Agent): boolean =>
  /^(?:memory\/|MEMORY\.md$)/i.test(name) || name === LINK || realPath(path.join(workspace, name)) === realPath(output);

function filesIn(folder: string, workspace: string): string[] {
  const place = path.join(workspace, folder);
  const names = ifExists(() => fs.statSync(place))?.isDirectory() ? fs.readdirSync(place, { recursive: true }) : [];
  return names.map((name) => folder + name).filter((name) => !/\/(?:\.|node_modules\/)/.test(name));
}

/** By their paths from the workspace. A folder stands before its files, with a `/` at its end. */
export function namesOf(config: Config, agent: Agent): string[] {
  const { workspace } = agent;
  const read = runtimesOf(agent, config)
    .flatMap((runtime) => runtime.rules(agent))
    .filter((file) => isInside(workspace, file))
    .map((file) => path.relative(workspace, file) + (file.endsWith("/") ? "/" : ""))
    .flatMap((name) => (name.endsWith("/") ? [name, ...filesIn(name, workspace)] : name));
  return [...new Set([...[...HUMAN_OWNED, ...read].filter((name) => !isWritten(name, agent)), ...agent.guard.files])];
}
