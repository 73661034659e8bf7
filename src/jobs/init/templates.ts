import { RUNTIME_NAMES } from "../../config/schema.ts";
import { hereDocument, WHEN_TO_LOG } from "../../payload/how-to-log.ts";

export interface NewAgent {
  name: string;
  /** As the config spells them. */
  workspace: string;
  output?: string;
  docs: { root: string; include?: string[]; pin?: string[]; exclude?: string[] }[];
  channels: string[];
  /** Only when the user said so, or no other is in use. */
  runtime?: string;
  tokenScale?: number;
}

interface Shared {
  slack?: { export: string; days: number | undefined };
  /** Vaults that were found and not taken. They stand in a comment. */
  otherVaults: string[];
  model?: { provider: string; command: string | undefined };
}

const literal = (value: unknown): string => JSON.stringify(value).replaceAll('","', '", "');

const entry = (one: object): string =>
  `{ ${Object.entries(one)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${literal(value)}`))
    .join(", ")} }`;

function docsLines(docs: NewAgent["docs"], otherVaults: string[]): string[] {
  if (docs.length + otherVaults.length === 0) return ['// docs: [{ root: "~/Vault", pin: ["People.md"] }],'];
  // These two would end a comment.
  const comments = otherVaults.map((root) => `  // ${entry({ root })},`.replace(/[\u2028\u2029]/g, " "));
  return ["docs: [", ...docs.map((one) => `  ${entry(one)},`), ...comments, "],"];
}

function slackLines(channels: string[], slack: Shared["slack"]): string[] {
  if (slack?.days) {
    return [
      "// The export is not from this week, so these days reach back to it.",
      `slack: { channels: ${literal(channels)}, days: ${slack.days} },`,
    ];
  }
  return [
    ...(slack ? [] : ["// Slack needs SLACK_BOT_TOKEN in a .env file beside this one."]),
    channels.length > 0 ? `slack: { channels: ${literal(channels)} },` : '// slack: { channels: ["general"] },',
  ];
}

function agentText(agent: NewAgent, { slack, otherVaults }: Shared): string {
  const { name, workspace, output, docs, channels, runtime, tokenScale } = agent;
  const lines = [
    `workspace: ${literal(workspace)},`,
    ...(runtime ? [`runtime: ${literal(runtime)},`] : []),
    ...(tokenScale
      ? [
          "// Claude counts more tokens in a text than other models. For another, take this out.",
          `tokenScale: ${tokenScale},`,
        ]
      : []),
    ...(output
      ? ["// Outside memory/, which OpenClaw's search indexes as trusted text.", `output: ${literal(output)},`]
      : []),
    ...docsLines(docs, otherVaults),
    ...slackLines(channels, slack),
    "// What you tell the agent in its workspace is read from these runtimes' transcripts, and archived.",
    `conversations: { from: ${literal(RUNTIME_NAMES)} },`,
    "// budget: { tokens: 80_000 },",
  ];
  return `    ${/^[A-Za-z_]\w*$/.test(name) ? name : literal(name)}: {\n${lines.map((line) => `      ${line}\n`).join("")}    },\n`;
}

/** What to add under `agents` in a config that is there already, in that file's own format. */
export async function linesToAdd(agent: NewAgent, file: string, slackExport: string | undefined): Promise<string> {
  const { name, channels, docs, ...keys } = agent;
  const data = { [name]: { ...keys, docs, slack: { channels }, conversations: {} } };
  if (/\.ya?ml$/i.test(file))
    return (await import("yaml"))
      .stringify(data)
      .replace(/^(?=.)/gm, "  ")
      .trimEnd();
  if (/\.json$/i.test(file)) return `    ${literal(name)}: ${JSON.stringify(data[name])},`;
  return agentText(agent, {
    otherVaults: [],
    slack: slackExport ? { export: slackExport, days: undefined } : undefined,
  }).trimEnd();
}

export const configText = (
  agents: NewAgent[],
  shared: Shared,
): string => `// Paths are relative to this file. Every key is in boot-payload's docs/configuration.md.
import { defineConfig } from "boot-payload";

export default defineConfig({
  // timezone: "America/New_York",
  slack: {
${shared.slack ? `    export: ${literal(shared.slack.export)},\n` : ""}    // owner: ["U012AB3CD"], // Your member id, so that your own messages are not labelled external.
  },
  // With a model, the daily review keeps the facts in what people say. docs/facts.md lists what it is sent.
  ${shared.model ? "" : "// "}model: ${entry(shared.model ?? { provider: "claude-code" })},
  agents: {
${agents.map((agent) => agentText(agent, shared)).join("")}  },
});
`;

/** It names no agent and no absolute path, so that it outlasts a rename and a move. */
export const instructionsText = (payload: string): string => `# Memory

Your boot payload is all that you remember. It is compiled for you; never edit it. If you were not given it, read \`${payload}\`.
Keep current work in \`memory/working-context/\`, and the day's events in \`memory/YYYY-MM-DD.md\`.
When you need something that is not in it, call the \`recall\` tool, or run the command that its last section gives.

## Log feedback before your next reply

Call the \`log_feedback\` tool. If you have no such tool, run this, with the quotes around EOF. The payload's last section may
give the command's whole path.

\`\`\`sh
${hereDocument()}
\`\`\`

If that is refused for its braces, leave them out. Never put the text in arguments, where a shell would eat its amounts.

${WHEN_TO_LOG}

## Propose config changes, never make them

AGENTS.md, SOUL.md, TOOLS.md and USER.md belong to your user. To change a rule, add a proposal with its reason to
\`memory/proposed-config-changes.md\`. Write only under \`memory/\` unless a task says otherwise.
`;

/** The pinned notes of the memory-wiki template. */
export const WIKI_NOTES: Record<string, string> = {
  "PROFILE.md": "# Profile\n\nWho the user is, and how they like to work.\n",
  "STACK.md": "# Stack\n\nThe tools, services and conventions in use.\n",
  "PROJECTS.md": "# Projects\n\nEach project, with its goal and its state.\n",
  "DECISIONS.md": "# Decisions\n\nWhat was decided, when, and why.\n",
  "PEOPLE.md": "# People\n\nWho is who, and who handles what.\n",
};

export const WORKING = "# Working\n\nWhat is in progress, and what comes next.\n";

export const GITIGNORE = ".env\n.boot-payload/\nboot-payload.md\nboot-payload.stats.json\n";
