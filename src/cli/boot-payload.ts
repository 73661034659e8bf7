#!/usr/bin/env node
import { loadPackage } from "../lazy.ts";
import { compileCommands } from "./commands/compile.ts";
import { deliveryCommands } from "./commands/delivery.ts";
import { feedbackCommands } from "./commands/feedback.ts";
import { inboxCommands } from "./commands/inbox.ts";
import { scheduleCommands } from "./commands/schedule.ts";
import { setupCommands } from "./commands/setup.ts";
import { statusCommands } from "./commands/status.ts";
import { main } from "./program.ts";

await main("boot-payload", (program) => {
  program
    .description("Compiles all that an AI agent should know into one markdown file, with no model in the loop.")
    .version(loadPackage<{ version: string }>("../package.json").version)
    .addHelpText("after", "\nExample:\n  boot-payload init ~/agents && cd ~/agents && boot-payload compile")
    .addHelpText(
      "after",
      "\nExit codes: 0 done, 1 failed or faults found, 2 wrong usage or config, 3 a source is stale or missing.",
    );
  for (const define of [
    compileCommands,
    setupCommands,
    statusCommands,
    deliveryCommands,
    scheduleCommands,
    feedbackCommands,
    inboxCommands,
  ])
    define(program);
});
