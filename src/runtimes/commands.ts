/** The commands that an agent is taught and allowed. They hold whole paths, as its shell may have neither node nor us on its PATH. */

import { agentProgram, selfCommand } from "../base/files/install.ts";
import { shellCommand } from "../base/text/shell.ts";
import type { Agent } from "../config/schema.ts";

/** The name under which runtimes know our MCP server. */
export const MCP_SERVER = "boot-payload";

export const logCommand = ({ name, workspace }: Pick<Agent, "name" | "workspace">): string =>
  shellCommand([...agentProgram("feedback-log"), "--stdin", "--workspace", workspace, "--agent", name]);

export const readingCommand = (command: string, agent: string, configFile: string): string =>
  shellCommand([...agentProgram("boot-payload"), command, "--agent", agent, "--config", configFile]);

/** How each command that an agent may run unasked begins. */
export const allowedCommands = (agent: Agent, configFile: string): string[] => [
  logCommand(agent),
  ...["recall", "read", "ls", "explain"].map((command) => readingCommand(command, agent.name, configFile)),
];

export function mcpServer({ name }: Agent, configFile: string): { command: string; args: string[] } {
  const [node, script] = selfCommand();
  return { command: node, args: [script, "mcp", "--agent", name, "--config", configFile] };
}
