import fs from "node:fs";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { isInside, resolvePath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { type Scaffolded, scaffold } from "../../base/files/scaffold.ts";
import { shellQuote } from "../../base/text/shell.ts";
import { resolveConfig } from "../../config/load.ts";
import { configIn } from "../../config/read.ts";
import { readOpenClaw } from "../../runtimes/openclaw/config.ts";
import { configText, GITIGNORE, instructionsText, type NewAgent, WIKI_NOTES, WORKING } from "./templates.ts";

export interface InitOptions {
  agent?: string;
  workspace?: string;
  vault?: string;
  from?: "openclaw";
  template?: "memory-wiki";
  /** The config file to write, instead of agents.config.ts in the folder. */
  config?: string;
}

type Start = Omit<NewAgent, "docs">;

function fromOpenClaw(): Start[] {
  const { file, agents } = readOpenClaw();
  if (!fs.existsSync(file))
    throw new UsageFault(`${file} does not exist. Set OPENCLAW_STATE_DIR if OpenClaw keeps it elsewhere.`);
  return agents.map(({ id, workspace, slackChannels }) => {
    const isShared = agents.some((other) => other.id !== id && other.workspace === workspace);
    return {
      name: id,
      workspace,
      output: path.join(workspace, isShared ? `boot-payload-${id}.md` : "boot-payload.md"),
      channels: slackChannels,
    };
  });
}

/** Writes a config and workspaces that compile at once. Overwrites nothing. */
export function init(folder: string, options: InitOptions): Scaffolded & { next: string[] } {
  const configFile = options.config
    ? resolvePath(".", options.config)
    : (configIn(resolvePath(".", folder)) ?? resolvePath(folder, "agents.config.ts"));
  if (fs.existsSync(configFile))
    return {
      created: [],
      kept: [configFile],
      next: ["A config is already there. Edit it, then run `boot-payload doctor`."],
    };
  if (!configFile.endsWith(".ts"))
    throw new UsageFault("init writes a TypeScript config. Give --config a name that ends in .ts.");
  const base = path.dirname(configFile);
  const spell = (place: string): string => (isInside(base, place) ? path.relative(base, place) || "." : place);
  const vault = options.vault && resolvePath(".", options.vault);
  if (vault && !fs.existsSync(vault)) throw new UsageFault(`The vault ${vault} does not exist. Check the path.`);
  const { agent: name = "assistant" } = options;
  const starts = options.from
    ? fromOpenClaw()
    : [
        {
          name,
          workspace: options.workspace ? resolvePath(".", options.workspace) : path.join(base, name),
          channels: [],
        },
      ];

  const files: Record<string, string> = {};
  const next: string[] = [];
  const agents = starts.map(({ workspace, output, ...start }: Start): NewAgent => {
    const at = (file: string): string => path.join(workspace, file);
    const own = readText(at("AGENTS.md"));
    const instructions =
      own === undefined ? "AGENTS.md" : own.includes("feedback-log") ? undefined : "AGENTS.boot-payload.md";
    const payload = output ?? at("memory/boot-payload.md");
    if (instructions) files[at(instructions)] = instructionsText(start.name, workspace, payload, configFile);
    if (instructions && own !== undefined)
      next.push(`Add the text of ${at(instructions)} to your AGENTS.md, which was left as it is.`);
    files[at("memory/working-context/")] = "";
    const docs: NewAgent["docs"] = vault ? [{ root: spell(vault) }] : [];
    if (options.template) {
      for (const [note, text] of Object.entries(WIKI_NOTES)) files[at(`notes/${note}`)] = text;
      files[at("memory/working-context/WORKING.md")] = WORKING;
      docs.unshift({ root: spell(at("notes")), pin: Object.keys(WIKI_NOTES) });
    }
    return { ...start, docs, workspace: spell(workspace), output: output && spell(output) };
  });
  // Refuses a name that the config would not take, before anything is written.
  resolveConfig(
    { agents: Object.fromEntries(agents.map(({ name, workspace, output }) => [name, { workspace, output }])) },
    configFile,
  );

  if (agents.some(({ channels }) => channels.length > 0))
    next.push(`Put SLACK_BOT_TOKEN=<bot token> in ${path.join(base, ".env")}.`);
  const runtime = options.from ?? "claude-code (or codex, gemini, openclaw, pi, opencode)";
  next.push(
    `In ${base}, run: boot-payload compile`,
    `Then: boot-payload wire --agent ${shellQuote(agents[0]?.name ?? name)} --runtime ${runtime}`,
  );
  return {
    ...scaffold({ [configFile]: configText(agents), [path.join(base, ".gitignore")]: GITIGNORE, ...files }),
    next,
  };
}
