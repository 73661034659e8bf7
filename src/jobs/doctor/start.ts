/** Starts an agent's MCP server and its hook as the runtime would: in the workspace, and without the variables of this shell. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { builtFile } from "../../base/files/install.ts";
import { isInside, realPath } from "../../base/files/paths.ts";
import { runProgram } from "../../base/run-program.ts";
import { shellQuote } from "../../base/text/shell.ts";
import { oneLine, shorten } from "../../base/text/strings.ts";
import { startDeadline } from "../../base/time/deadline.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { isFor, isOfConfig, straysOf, type Wiring, wiringsOf } from "../../runtimes/wirings.ts";
import { type Check, fail, pass } from "./check.ts";

const SECONDS = 30;

const wireAgain = (agent: string, runtime: string): string =>
  `Wire it again: run \`boot-payload wire --agent ${shellQuote(agent)} --runtime ${runtime}\`.`;

const said = (errors: string): string => shorten(oneLine(errors), 300);

/** The agent can edit these settings, and `doctor` runs outside its sandbox. So only a program of ours is started. */
function whyNotStarted([node = "", script = ""]: string[], { agents }: Config): string | undefined {
  const gone = [node, script].find((file) => path.isAbsolute(file) && !fs.existsSync(file));
  if (gone) return `starts ${gone}, which is gone.`;
  const isOurs = /\/node(?:js)?$/.test(node) && /\/dist\/boot-payload(?:-hook)?\.cjs$/.test(script);
  const isOwn = (file: string): boolean => [process.execPath, builtFile(path.basename(file))].includes(file);
  const isPlanted = (file: string): boolean =>
    !isOwn(file) && agents.some(({ workspace }) => isInside(workspace, file));
  return isOurs && ![node, script].some(isPlanted)
    ? undefined
    : `starts ${node} ${script}, which is not what \`wire\` wrote.`;
}

async function serverTrouble({ words: [command = "", ...args], workspace }: Wiring): Promise<string | undefined> {
  const [{ Client }, { StdioClientTransport }] = await Promise.all([
    import("@modelcontextprotocol/client"),
    import("@modelcontextprotocol/client/stdio"),
  ]);
  const transport = new StdioClientTransport({ command, args, cwd: workspace, stderr: "pipe" });
  let errors = "";
  transport.stderr?.on("data", (part) => {
    errors += part;
  });
  const client = new Client({ name: "doctor", version: "1" });
  try {
    await client.connect(transport, { timeout: 1000 * SECONDS });
    const { tools } = await client.listTools();
    return tools.some(({ name }) => name === "log_feedback") ? undefined : "has no log_feedback tool.";
  } catch (error) {
    return `does not start: ${said(errors || messageOf(error))}`;
  } finally {
    await transport.close();
  }
}

/** What the hook records goes to a folder that is thrown away. */
async function hookTrouble(words: string[], cwd: string): Promise<string | undefined> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-doctor-"));
  try {
    const env = { HOME: os.homedir(), XDG_STATE_HOME: scratch };
    const { end, errors } = await runProgram(words, {
      cwd,
      env,
      signal: startDeadline(SECONDS).signal,
      mostBytes: 2 ** 20,
    });
    return end === 0 ? undefined : `fails: ${said(errors || String(end))}`;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

async function startCheck(config: Config, agent: Agent, wiring: Wiring): Promise<Check> {
  const { runtime, words, configFile } = wiring;
  const name = `${agent.name}: ${runtime.name} start`;
  const hook = runtime.promptHook?.(agent)?.words;
  const foreign = isOfConfig(wiring, config) ? undefined : `reads ${configFile}, and not this config.`;
  const ofServer = foreign ?? whyNotStarted(words, config) ?? (await serverTrouble(wiring));
  const ofHook = hook && (whyNotStarted(hook, config) ?? (await hookTrouble(hook, agent.workspace)));
  const troubles = [ofServer && `Its MCP server ${ofServer}`, ofHook && `Its hook ${ofHook}`].filter(Boolean);
  if (troubles.length > 0) return fail(name, troubles.join(" "), wireAgain(agent.name, runtime.name));
  return pass(name, hook ? "Its MCP server answers, and its hook runs." : "Its MCP server answers.");
}

export async function startChecks(config: Config, agent: Agent): Promise<Check[]> {
  const checks: Check[] = [];
  for (const wiring of wiringsOf(config).filter((one) => isFor(one, agent)))
    checks.push(await startCheck(config, agent, wiring));
  return checks;
}

/** Wiring for an agent that was renamed or removed. */
export function strayChecks(config: Config, agents: Agent[]): Check[] {
  return straysOf(config).flatMap(({ runtime, name, workspace }) => {
    const heir = config.agents.find((agent) => agent.name === name || realPath(agent.workspace) === workspace);
    if (heir ? !agents.includes(heir) : agents.length < config.agents.length) return [];
    const why = heir?.name === name ? "whose workspace is now another" : "which the config no longer has";
    const remove = `Run \`boot-payload wire --remove --agent ${shellQuote(name)}\`.`;
    return fail(
      `${heir?.name ?? name}: ${runtime.name} start`,
      `${workspace} is wired for the agent "${name}", ${why}.`,
      heir ? wireAgain(heir.name, runtime.name) : remove,
    );
  });
}
