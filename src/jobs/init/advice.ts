/** What `init` tells the user at its end. */

import path from "node:path";
import { shellQuote } from "../../base/text/shell.ts";
import { formatNumber, listed } from "../../base/text/strings.ts";
import { type ClientName, TOKENS_PER_RUN } from "../../config/model.ts";
import { configIn, lookForConfig, placeOfConfig } from "../../config/read.ts";
import { HOW_TO_FIND_OWNER, type Member, memberList } from "../../sources/slack/owner.ts";
import type { NewAgent } from "./templates.ts";

interface Circumstances {
  /** Those that Obsidian knows, and no agent reads. */
  otherVaults: string[];
  hasClosedChannels: boolean;
  /** Those who may be the user. Undefined when no Slack is read. */
  slackOwners: Member[] | undefined;
  /** The text of the .gitignore beside the config, unless that is none of our business. */
  gitignore: string | undefined;
  /** The workspaces' rule files that no `docs` entry takes. */
  unreadRules: string[];
  /** A client that could be the review's model, when nobody was asked about that. */
  client: ClientName | undefined;
}

const VENDORS: Record<ClientName, [client: string, vendor: string]> = {
  "claude-code": ["Claude Code", "Anthropic"],
  codex: ["Codex", "OpenAI"],
};

/** What a yes would mean. */
export function offerOf(name: ClientName): string {
  const [client, vendor] = VENDORS[name];
  return `${client} can pick out the facts in what people say, once a day, with its tools off and under your own sign-in.
That sends ${vendor}, or the provider that ${client} is set to, the agents' Slack messages (private channels too), your conversations with them, and their notes and facts. Private notes and the inbox are not sent, and known secrets are redacted. It uses up to ${formatNumber(TOKENS_PER_RUN)} tokens a day.`;
}

export function notesOn({
  otherVaults,
  hasClosedChannels,
  slackOwners,
  gitignore,
  unreadRules,
  client,
}: Circumstances): string[] {
  return [
    otherVaults.length > 0 &&
      `Obsidian knows ${listed(otherVaults)}. To have a vault read, add it to \`docs\` in the config.`,
    unreadRules.length > 0 &&
      `These hold rules for a runtime, and are not read: ${listed(unreadRules)}. To have one read, give \`docs\` in the config an entry that includes it.`,
    hasClosedChannels &&
      "The export's private channels and direct messages are not read. To have one read, add it to `slack.channels`.",
    slackOwners &&
      `Your own Slack messages are labelled external until the config knows you. ${HOW_TO_FIND_OWNER} ${
        slackOwners.length > 0
          ? `The workspace is owned by ${memberList(slackOwners)}.`
          : "`boot-payload doctor` lists the ids of those who wrote lately."
      }`,
    client && `${offerOf(client)} Nothing is sent unless you add this to the config: model: { provider: "${client}" }`,
    gitignore?.includes(".env") === false &&
      "Your .gitignore was left as it is. To keep your tokens out of git, add: .env",
  ].filter((note) => typeof note === "string");
}

export const tokenStep = (config: string): string =>
  `Next: put SLACK_BOT_TOKEN=<bot token> in ${path.join(path.dirname(config), ".env")}, and run \`boot-payload doctor\` there.`;

type Named = Pick<NewAgent, "name" | "runtime">;

/** The command that wires an agent to its own runtime, or else to the first of these. */
export function wireStep(
  { name, runtime: known }: Named,
  isAlone: boolean,
  [runtime, ...choices]: string[],
  config: string,
): string {
  const base = path.dirname(config);
  const command = [
    placeOfConfig(path.resolve(lookForConfig() ?? "")) !== config && `cd ${shellQuote(base)} &&`,
    "boot-payload wire",
    configIn(base) !== config && `--config ${shellQuote(config)}`,
    !isAlone && `--agent ${shellQuote(name)}`,
    !known && `--runtime ${runtime}`,
    choices.length > 0 && `   # or ${choices.join(", ")}`,
  ];
  return `Next, give the payload to the agent:\n  ${command.filter(Boolean).join(" ")}`;
}
