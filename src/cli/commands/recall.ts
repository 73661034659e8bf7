import { once } from "node:events";
import { type Command, InvalidArgumentError } from "commander";
import type { Stale } from "../../base/item.ts";
import type { Config } from "../../config/schema.ts";
import type { Shelf } from "../../jobs/recall/shelf.ts";
import type { CommonFlags } from "../program.ts";
import { type AgentFlags, describe, report, setUp, setUpAgent } from "../program.ts";

async function warnOfStale(stale: Stale[], secrets: Config["secrets"]): Promise<void> {
  const log = (await import("../log.ts")).createConsole(secrets);
  for (const { source, message } of stale) log.warn({ source }, `${source} is stale or missing. ${message}`);
}

async function runRecall(words: string[], flags: AgentFlags & { budget?: number }): Promise<void> {
  const { config, agent, now } = await setUpAgent(flags);
  const knowledge = await (await import("../../jobs/recall/knowledge.ts")).gatherKnowledge(config, agent, now);
  const { text, ...result } = knowledge.recall(words.join(" "), flags.budget);
  await warnOfStale(knowledge.stale, config.secrets);
  report(flags, result, () => [text]);
}

type ShelfFlags = CommonFlags & { agent?: string; offset?: number };

const GO_ON = "Run it again with --offset";

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number, as the last page gave it.");
  return Number(text);
}

async function shelfOf(flags: ShelfFlags): Promise<Shelf> {
  const { config, now } = await setUp(flags);
  const agent = (await import("../../config/load.ts")).agentOrImplied(config, flags.agent);
  const shelf = await (await import("../../jobs/recall/knowledge.ts")).gatherNotes(config, agent, now);
  await warnOfStale(shelf.stale, config.secrets);
  return shelf;
}

async function runRead(words: string[], flags: ShelfFlags): Promise<void> {
  const page = (await shelfOf(flags)).read(words.join(" "), flags.offset);
  const { pageText } = await import("../../jobs/recall/shelf.ts");
  report(flags, page, () => [pageText(page, GO_ON)]);
}

async function runList(words: string[], flags: ShelfFlags): Promise<void> {
  const listing = (await shelfOf(flags)).list(words.join(" "), flags.offset);
  const { listingText } = await import("../../jobs/recall/shelf.ts");
  report(flags, listing, () => [listingText(listing, GO_ON)]);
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

  const shelfCommand = (name: string, summary: string, example: string): Command =>
    describe(program.command(name), { summary, example, timed: true, reports: true })
      .option("--agent <name>", "whose notes (default: the only agent, or this workspace's)")
      .option("--offset <number>", "where the previous page ended", wholeNumber);
  shelfCommand("read", "Print one note whole, in pages", 'boot-payload read --agent sales "Sales/Pricing.md#Retainer"')
    .argument("<path...>", "its path or name, with #Heading for one part")
    .action(runRead);
  shelfCommand("ls", "List what a folder of notes holds", "boot-payload ls --agent sales Sales")
    .argument("[folder...]", "its path (default: the top)")
    .action(runList);

  describe(program.command("mcp"), {
    summary: "Serve recall, notes, feedback and the payload over MCP on stdio",
    example: "claude mcp add memory -- boot-payload mcp --agent sales --config ~/agents/agents.config.ts",
    timed: true,
  })
    .requiredOption("--agent <name>", "whose knowledge")
    .action(runMcp);
}
