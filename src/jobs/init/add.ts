import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { realPath } from "../../base/files/paths.ts";
import { scaffold } from "../../base/files/scaffold.ts";
import { loadConfig } from "../../config/load.ts";
import { wireStep } from "./advice.ts";
import {
  checkNames,
  existing,
  type Initialised,
  type InitOptions,
  newAgent,
  oneAgent,
  runtimesOf,
  workspaceFiles,
} from "./new-agent.ts";
import { linesToAdd } from "./templates.ts";

/** Sets up one more agent's workspace. The config is the user's, and may be code, so the lines are only given. */
export async function addAgent(file: string, name: string, options: InitOptions): Promise<Initialised> {
  const { agents, slack } = await loadConfig(file);
  const base = path.dirname(file);
  const known = agents.find((agent) => agent.name === name);
  const start = known ? { ...known, channels: [] } : oneAgent(base, { workspace: path.join(base, name), ...options });
  const sharer = agents.find((agent) => agent !== known && realPath(agent.workspace) === realPath(start.workspace));
  if (sharer && !known)
    throw new UsageFault(`${start.workspace} is the workspace of "${sharer.name}". Give another with --workspace.`);
  const runtimes = runtimesOf(start, { runtime: known?.runtime, ...options });
  const hasTemplate = options.template !== undefined;
  const agent = newAgent(
    start,
    runtimes,
    { vault: existing("vault", options.vault), hasTemplate, runtime: runtimes[0] },
    base,
  );
  checkNames([agent], file);
  const written = scaffold(workspaceFiles(start, hasTemplate));
  const lines = `Add this under \`agents\` in ${file}, and run \`boot-payload compile\`:\n\n${await linesToAdd(agent, file, slack.export)}`;
  const next = wireStep({ name, runtime: (known ?? agent).runtime }, false, runtimes, file);
  return { ...written, notes: [known ? `${file} has "${name}" already.` : lines], next: [next] };
}
