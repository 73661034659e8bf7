import { once } from "node:events";
import type { Command } from "commander";
import { type AgentFlags, describe, report, setUpAgent } from "../program.ts";

async function runRecall(words: string[], flags: AgentFlags & { budget?: number }): Promise<void> {
  const { config, agent, now } = await setUpAgent(flags);
  const knowledge = await (await import("../../jobs/recall/knowledge.ts")).gatherKnowledge(config, agent, now);
  const { text, ...result } = knowledge.recall(words.join(" "), flags.budget);
  const log = (await import("../log.ts")).createConsole(config.secrets);
  for (const { source, message } of knowledge.stale) log.warn({ source }, `${source} is stale or missing. ${message}`);
  report(flags, result, () => [text]);
}

async function runMcp(flags: AgentFlags): Promise<void> {
  const { config, agent, now } = await setUpAgent(flags);
  const [{ serveStdio }, { mcpServerFactory }] = await Promise.all([
    import("@modelcontextprotocol/server/stdio"),
    import("../../jobs/recall/mcp.ts"),
  ]);
  serveStdio(mcpServerFactory(config, agent, now));
  // That comes when the client has closed its end and every answer is out.
  await once(process, "beforeExit");
}

export function recallCommands(program: Command): void {
  describe(program.command("recall"), {
    summary: "Search all that an agent may see, in the payload or not",
    example: 'boot-payload recall --agent sales --budget 2000 "retainer price"',
    timed: true,
    reports: true,
  })
    .requiredOption("--agent <name>", "whose knowledge")
    .option("--budget <tokens>", "the most tokens to return (default: 4000)", Number)
    .argument("<query...>", "words that the passage is likely to hold")
    .action(runRecall);

  describe(program.command("mcp"), {
    summary: "Serve recall, notes, feedback and the payload over MCP on stdio",
    example: "claude mcp add memory -- boot-payload mcp --agent sales --config ~/agents/agents.config.ts",
    timed: true,
  })
    .requiredOption("--agent <name>", "whose knowledge")
    .action(runMcp);
}
