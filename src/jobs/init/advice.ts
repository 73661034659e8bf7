/** What `init` tells the user at its end. */

import path from "node:path";
import { shellQuote } from "../../base/text/shell.ts";
import { listed } from "../../base/text/strings.ts";
import { configIn, lookForConfig } from "../../config/read.ts";
import { RUNTIMES } from "../../runtimes/index.ts";
import { runtimesFor } from "./survey.ts";
import { GITIGNORE, type NewAgent } from "./templates.ts";

interface Findings {
  /** Those that Obsidian knows, and no agent reads. */
  otherVaults: string[];
  hasClosedChannels: boolean;
  /** The text of the .gitignore beside the config, unless that is none of our business. */
  gitignore: string | undefined;
  /** The files that got our instructions, as an AGENTS.md was there already. */
  additions: string[];
}

export function notesOn({ otherVaults, hasClosedChannels, gitignore, additions }: Findings): string[] {
  const unignored = GITIGNORE.split("\n").filter((line) => gitignore?.includes(line) === false);
  return [
    otherVaults.length > 0 &&
      `Obsidian knows ${listed(otherVaults)}. To have a vault read, add it to \`docs\` in the config.`,
    hasClosedChannels &&
      "The export's private channels and direct messages are not read. To have one read, add it to `slack.channels`.",
    unignored.length > 0 &&
      `Your .gitignore was left as it is. To keep secrets and payloads out of git, add: ${unignored.join(" ")}`,
    ...additions.map(
      (file) => `Your AGENTS.md was left as it is. ${file} has rules on when to log feedback, which you can add to it.`,
    ),
  ].filter((note) => typeof note === "string");
}

export const tokenStep = (config: string): string =>
  `Next: put SLACK_BOT_TOKEN=<bot token> in ${path.join(path.dirname(config), ".env")}, and run \`boot-payload doctor\` there.`;

type Named = Pick<NewAgent, "name" | "workspace">;

/** The command that wires the first agent, to the `chosen` runtime or else the likeliest. */
export function wireStep(
  [{ name, workspace }, other]: [Named, ...Named[]],
  chosen: string | undefined,
  config: string,
): string {
  const [found, ...others] = chosen ? [chosen] : runtimesFor(workspace);
  const [runtime, ...choices] = found ? [found, ...others] : RUNTIMES.map((one) => one.name);
  const base = path.dirname(config);
  const command = [
    lookForConfig() !== config && `cd ${shellQuote(base)} &&`,
    "boot-payload wire",
    configIn(base) !== config && `--config ${shellQuote(config)}`,
    other && `--agent ${shellQuote(name)}`,
    `--runtime ${runtime}`,
    choices.length > 0 && `   # or ${choices.join(", ")}`,
  ];
  return `Next, give the payload to the agent:\n  ${command.filter(Boolean).join(" ")}`;
}
