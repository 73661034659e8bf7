import type { Command } from "commander";
import { describe } from "../../program.ts";
import { askCommand } from "./ask.ts";
import { buildCommands } from "./build.ts";
import { draftCommands } from "./drafts.ts";
import { initCommand, upkeepCommands } from "./upkeep.ts";

export function wikiCommands(program: Command): void {
  const wiki = describe(program.command("wiki"), {
    summary: "Have a model write a wiki from your sources, and keep any wiki in order",
    example: "boot-payload wiki add ~/Wiki report.pdf && boot-payload wiki build ~/Wiki",
    group: true,
  });
  for (const define of [initCommand, buildCommands, draftCommands, askCommand, upkeepCommands]) define(wiki);
}
