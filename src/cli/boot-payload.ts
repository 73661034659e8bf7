#!/usr/bin/env node
import type { Command } from "commander";
import { readVersion } from "../base/files/install.ts";
import { compileCommands } from "./commands/compile.ts";
import { deliveryCommands } from "./commands/delivery.ts";
import { factsCommand } from "./commands/facts.ts";
import { feedbackCommands } from "./commands/feedback.ts";
import { forgetCommand } from "./commands/forget.ts";
import { hookCommand } from "./commands/hook.ts";
import { inboxCommands } from "./commands/inbox.ts";
import { recallCommands } from "./commands/recall.ts";
import { reviewCommand } from "./commands/review/index.ts";
import { scheduleCommands } from "./commands/schedule.ts";
import { setupCommands } from "./commands/setup.ts";
import { statusCommands } from "./commands/status.ts";
import { wikiCommands } from "./commands/wiki/index.ts";
import { main } from "./program.ts";

/** `--help` lists the commands in this order. */
const GROUPS = {
  "Get started:": ["compile", "init", "wire", "doctor"],
  "Keep payloads up to date:": ["schedule", "daemon", "inbox"],
  "See what an agent knows, and why:": ["status", "explain", "diff", "preflight"],
  "Search its memory, or erase from it:": ["recall", "read", "ls", "facts", "forget"],
  "Act on feedback:": ["review", "brief", "guard"],
  "Keep a wiki:": ["wiki"],
  "Connect other programs:": ["mcp", "serve", "hook"],
};

function groupInHelp(program: Command): void {
  const order = Object.values(GROUPS).flat();
  for (const command of program.commands) {
    const [heading] = Object.entries(GROUPS).find(([, names]) => names.includes(command.name())) ?? [];
    if (heading) command.helpGroup(heading);
  }
  (program.commands as Command[]).sort((a, b) => order.indexOf(a.name()) - order.indexOf(b.name()));
  program.commandsGroup("Learn more:").helpCommand("help [command]", "Show a command's flags and an example");
  program.configureHelp({ ...program.configureHelp(), subcommandTerm: (command) => command.name() });
}

void main("boot-payload", (program) => {
  program
    .description("Compiles all that an AI agent should know into one markdown file, with no model in the loop.")
    .version(readVersion())
    .addHelpText("after", "\nExample:\n  boot-payload compile --from ~/Vault")
    .addHelpText(
      "after",
      "\nExit codes: 0 done, 1 failed or faults found, 2 wrong usage or config, 3 a source is stale or missing.",
    );
  for (const define of [
    compileCommands,
    setupCommands,
    statusCommands,
    deliveryCommands,
    hookCommand,
    scheduleCommands,
    reviewCommand,
    factsCommand,
    forgetCommand,
    feedbackCommands,
    inboxCommands,
    recallCommands,
    wikiCommands,
  ])
    define(program);
  groupInHelp(program);
});
