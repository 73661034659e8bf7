import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { realPath, resolvePath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { scaffold } from "../../base/files/scaffold.ts";
import { daysForExport } from "../../config/for-export.ts";
import { configIn, placeOfConfig, readEnv } from "../../config/read.ts";
import { commandNeededFor } from "../../model/headless/program.ts";
import { readOpenClaw } from "../../runtimes/openclaw/config.ts";
import { isVault } from "../../sources/notes/vault.ts";
import { contentsOf } from "../../sources/slack/export.ts";
import { addAgent } from "./add.ts";
import { notesOn, tokenStep, wireStep } from "./advice.ts";
import {
  checkNames,
  existing,
  type Initialised,
  type InitOptions,
  newAgent,
  oneAgent,
  runtimesOf,
  type Start,
  spelling,
  unreadRulesIn,
  workspaceFiles,
} from "./new-agent.ts";
import { clientToOffer, obsidianVaults } from "./survey.ts";
import { configText, GITIGNORE, type NewAgent } from "./templates.ts";

export function configFileFor(folder: string, given: string | undefined): string {
  const base = resolvePath(".", folder);
  return placeOfConfig(given ? resolvePath(".", given) : (configIn(base) ?? path.join(base, "agents.config.ts")));
}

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
export async function init(folder: string, options: InitOptions): Promise<Initialised> {
  const config = configFileFor(folder, options.config);
  if (fs.existsSync(config)) {
    if (options.agent) return addAgent(config, options.agent, options);
    const next =
      "A config is already there. Edit it and run `boot-payload doctor`, or add an agent with `init --agent NAME`.";
    return { created: [], kept: [config], notes: [], next: [next] };
  }
  if (!config.endsWith(".ts"))
    throw new UsageFault("init writes a TypeScript config. Give --config a name that ends in .ts.");
  const base = path.dirname(config);
  const vault = existing("vault", options.vault) ?? (isVault(base) && !options.wasAsked ? base : undefined);
  const slackExport = existing("Slack export", options.slackExport);
  const exported = slackExport === undefined ? undefined : await contentsOf(slackExport);
  const hasTemplate = options.template !== undefined;
  const starts = (options.from ? fromOpenClaw() : [oneAgent(base, options)]) as [Start, ...Start[]];
  const runtimes = runtimesOf(starts[0], options);
  const wanted = { vault, hasTemplate, runtime: runtimes[0] };
  const agents = starts
    .map((start) => (start.channels.length > 0 ? start : { ...start, channels: exported?.open ?? [] }))
    .map((start) => newAgent(start, runtimes, wanted, base)) as [NewAgent, ...NewAgent[]];
  checkNames(agents, config);

  // A vault is often personal, so none is given to an agent unasked.
  const isRead = (place: string): boolean => starts.some(({ workspace }) => realPath(workspace) === realPath(place));
  const otherVaults = vault || options.wasAsked ? [] : obsidianVaults().filter((place) => !isRead(place));
  const slack =
    slackExport === undefined
      ? undefined
      : { export: spelling(base)(slackExport), days: daysForExport(exported?.lastDay, Date.now()) };
  const model = options.model && {
    provider: options.model,
    command: commandNeededFor(options.model, process.env.PATH),
  };
  // There, a .gitignore is often the one for all of a user's repositories.
  const isHome = realPath(base) === realPath(os.homedir());
  const written = scaffold({
    [config]: configText(agents, { slack, otherVaults, model }),
    ...(isHome ? {} : { [path.join(base, ".gitignore")]: GITIGNORE }),
    ...Object.assign({}, ...starts.map((start) => workspaceFiles(start, hasTemplate))),
  });

  const readsSlack = agents.some(({ channels }) => channels.length > 0);
  const needsToken = !slackExport && readsSlack && !readEnv(base).SLACK_BOT_TOKEN;
  const notes = notesOn({
    otherVaults,
    client: model || options.wasAsked ? undefined : clientToOffer(runtimes[0]),
    hasClosedChannels: exported !== undefined && exported.closed.length + exported.direct > 0,
    slackOwners: readsSlack ? (exported?.owners ?? []) : undefined,
    gitignore: isHome ? undefined : readText(path.join(base, ".gitignore")),
    unreadRules: [...new Set(starts.flatMap(({ workspace }) => unreadRulesIn(workspace, wanted.runtime)))],
  });
  const next = needsToken ? tokenStep(config) : wireStep(agents[0], agents.length === 1, runtimes, config);
  return { ...written, config, notes, next: [next] };
}
