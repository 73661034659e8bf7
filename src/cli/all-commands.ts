import { readVersion } from "../base/files/install.ts";
import { compileCommands } from "./commands/compile.ts";
import { deliveryCommands } from "./commands/delivery.ts";
import { feedbackCommands } from "./commands/feedback.ts";
import { hookCommand } from "./commands/hook.ts";
import { inboxCommands } from "./commands/inbox.ts";
import { recallCommands } from "./commands/recall.ts";
import { reviewCommand } from "./commands/review.ts";
import { scheduleCommands } from "./commands/schedule.ts";
import { setupCommands } from "./commands/setup.ts";
import { statusCommands } from "./commands/status.ts";
import { wikiCommands } from "./commands/wiki/index.ts";
import { main } from "./program.ts";

void main("boot-payload", (program) => {
  program
    .description("Compiles all that an AI agent should know into one markdown file, with no model in the loop.")
    .version(readVersion())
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
    hookCommand,
    scheduleCommands,
    reviewCommand,
    feedbackCommands,
    inboxCommands,
    recallCommands,
    wikiCommands,
  ])
    define(program);
});
