import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { isInside, realPath, resolvePath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { type Scaffolded, scaffold } from "../../base/files/scaffold.ts";
import { daysForExport } from "../../config/for-export.ts";
import { loadConfig, resolveConfig } from "../../config/load.ts";
import type { ClientName } from "../../config/model.ts";
import { configIn, placeOfConfig, readEnv } from "../../config/read.ts";
import { commandNeededFor } from "../../model/headless/program.ts";
import { runtimeNamed } from "../../runtimes/index.ts";
import { LIMITS } from "../../runtimes/limits.ts";
import { readOpenClaw } from "../../runtimes/openclaw/config.ts";
import { isVault } from "../../sources/notes/vault.ts";
import { extraRulesIn, hasMemory, notesBeside, profileIn, type Root, rootsIn } from "../../sources/recognise.ts";
import { contentsOf } from "../../sources/slack/export.ts";
import { notesOn, tokenStep, wireStep } from "./advice.ts";
import { clientToOffer, isWorkspace, obsidianVaults, openClawAgentIn, runtimesFor, runtimesToWire } from "./survey.ts";
import {
  configText,
  GITIGNORE,
  instructionsText,
  linesToAdd,
  type NewAgent,
  WIKI_NOTES,
  WORKING,
} from "./templates.ts";

export interface InitOptions {
  agent?: string;
  workspace?: string;
  vault?: string;
  slackExport?: string;
  /** The runtime that will be wired. The default is the likeliest of those in use. */
  runtime?: string;
  /** The client that the review may send messages and notes to. */
  model?: ClientName;
  from?: "openclaw";
  template?: "memory-wiki";
  /** The config file to write, instead of agents.config.ts in the folder. */
  config?: string;
  /** The user was shown Obsidian's vaults, and was offered a model. */
  wasAsked?: boolean;
}

export interface Initialised extends Scaffolded {
  /** The new config. There is none when one was there already. */
  config?: string;
  /** What was found, and what was done about it. */
  notes: string[];
  /** The one next step. */
  next: string[];
}

type Start = Pick<NewAgent, "name" | "workspace" | "output" | "channels">;

export function configFileFor(folder: string, given: string | undefined): string {
  const base = resolvePath(".", folder);
  return placeOfConfig(given ? resolvePath(".", given) : (configIn(base) ?? path.join(base, "agents.config.ts")));
}

export const defaultName = (workspace: string | undefined): string =>
  (workspace && openClawAgentIn(workspace)?.id) || "assistant";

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

export function nameAndWorkspace(base: string, options: InitOptions): Pick<Start, "name" | "workspace"> {
  const existing = options.workspace ? resolvePath(".", options.workspace) : isWorkspace(base) ? base : undefined;
  const name = options.agent ?? defaultName(existing);
  return { name, workspace: existing ?? path.join(base, name) };
}

function oneAgent(base: string, options: InitOptions): Start {
  const { name, workspace } = nameAndWorkspace(base, options);
  const mayUseOpenClaw = (options.runtime ? [options.runtime] : runtimesFor(workspace)).includes("openclaw");
  return {
    name,
    workspace,
    output: mayUseOpenClaw ? path.join(workspace, "boot-payload.md") : undefined,
    channels: [],
  };
}

function existing(what: string, given: string | undefined): string | undefined {
  const place = given && resolvePath(".", given);
  if (place && !fs.existsSync(place)) throw new UsageFault(`The ${what} ${place} does not exist. Check the path.`);
  return place || undefined;
}

/** The files that a workspace gets. An AGENTS.md that is there already is never changed, and the payload then says when to log. */
function workspaceFiles(
  { name, workspace, output }: Start,
  config: string,
  hasTemplate: boolean,
): Record<string, string> {
  const payload = output ?? path.join(workspace, "memory/boot-payload.md");
  const files = {
    "AGENTS.md": instructionsText(name, workspace, payload, config),
    "memory/working-context/": "",
    ...(hasTemplate && Object.fromEntries(Object.entries(WIKI_NOTES).map(([note, text]) => [`notes/${note}`, text]))),
    ...(hasTemplate && { "memory/working-context/WORKING.md": WORKING }),
  };
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [path.join(workspace, file), text]));
}

/** A vault that is still empty is read all the same. */
function vaultRoots(vault: string): Root[] {
  const roots = rootsIn(vault);
  return roots.length > 0 ? roots : [{ root: vault }];
}

/** OpenClaw loads a workspace's profile itself. For any other runtime the config pins it. */
const profileFor = (workspace: string, runtime: string): string[] =>
  runtime === "openclaw" ? [] : profileIn(workspace);

interface Wanted {
  vault: string | undefined;
  hasTemplate: boolean;
  runtime: string;
}

function docsOf({ workspace }: Start, { vault, hasTemplate, runtime }: Wanted): NewAgent["docs"] {
  const profile = profileFor(workspace, runtime);
  const isTheVault = vault !== undefined && realPath(vault) === realPath(workspace);
  return [
    ...(hasTemplate ? [{ root: path.join(workspace, "notes"), pin: Object.keys(WIKI_NOTES) }] : []),
    ...(profile.length > 0 ? [{ root: workspace, include: profile, pin: profile }] : []),
    ...(isTheVault || isVault(workspace) || hasMemory(workspace) ? notesBeside(workspace) : []),
    ...(vault && !isTheVault ? vaultRoots(vault) : []),
  ];
}

function unreadRulesIn(workspace: string, runtime: string): string[] {
  const profile = profileFor(workspace, runtime);
  return extraRulesIn(workspace).filter((name) => !profile.includes(name));
}

const spelling =
  (base: string) =>
  (place: string): string =>
    isInside(base, place) ? path.relative(base, place) || "." : place;

/** The runtimes to suggest, the likeliest first. */
function runtimesOf(start: Start, options: InitOptions): [string, ...string[]] {
  const chosen = options.from ?? options.runtime;
  return chosen ? [runtimeNamed(chosen).name] : runtimesToWire(start);
}

function newAgent(start: Start, runtimes: string[], wanted: Wanted, base: string): NewAgent {
  const spell = spelling(base);
  return {
    name: start.name,
    workspace: spell(start.workspace),
    runtime: runtimes.length === 1 ? wanted.runtime : undefined,
    tokenScale: wanted.runtime === "claude-code" ? LIMITS.claudeCode.tokenScale : undefined,
    output: start.output && spell(start.output),
    docs: docsOf(start, wanted).map((docs) => ({ ...docs, root: spell(docs.root) })),
    channels: start.channels,
  };
}

/** Refuses a name that the config would not take, before anything is written. */
function checkNames(agents: NewAgent[], config: string): void {
  const entries = agents.map(({ name, workspace, output }) => [name, { workspace, output }]);
  resolveConfig({ agents: Object.fromEntries(entries) }, config);
}

/** Sets up one more agent's workspace. The config is the user's, and may be code, so the lines are only given. */
async function addAgent(file: string, name: string, options: InitOptions): Promise<Initialised> {
  const { agents } = await loadConfig(file);
  const base = path.dirname(file);
  const known = agents.find((agent) => agent.name === name);
  const start = known ? { ...known, channels: [] } : oneAgent(base, { workspace: path.join(base, name), ...options });
  const sharer = agents.find((agent) => agent !== known && realPath(agent.workspace) === realPath(start.workspace));
  if (sharer && !known)
    throw new UsageFault(`${start.workspace} is the workspace of "${sharer.name}". Give another with --workspace.`);
  const runtimes = runtimesOf(start, { runtime: known?.runtime, ...options });
  const hasTemplate = options.template !== undefined;
  const agent = newAgent(
    start,
    runtimes,
    { vault: existing("vault", options.vault), hasTemplate, runtime: runtimes[0] },
    base,
  );
  checkNames([agent], file);
  const written = scaffold(workspaceFiles(start, file, hasTemplate));
  const lines = `Add this under \`agents\` in ${file}, and run \`boot-payload compile\`:\n\n${await linesToAdd(agent, file)}`;
  const next = wireStep({ name, runtime: (known ?? agent).runtime }, false, runtimes, file);
  return { ...written, notes: [known ? `${file} has "${name}" already.` : lines], next: [next] };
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
    ...Object.assign({}, ...starts.map((start) => workspaceFiles(start, config, hasTemplate))),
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
