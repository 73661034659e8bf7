/** What `init` makes of one agent: its entry in the config, and its workspace. */

import fs from "node:fs";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { isInside, realPath, resolvePath } from "../../base/files/paths.ts";
import type { Scaffolded } from "../../base/files/scaffold.ts";
import { resolveConfig } from "../../config/load.ts";
import type { ClientName } from "../../config/model.ts";
import { runtimeNamed } from "../../runtimes/index.ts";
import { LIMITS } from "../../runtimes/limits.ts";
import { isVault } from "../../sources/notes/vault.ts";
import { extraRulesIn, hasMemory, notesBeside, profileIn, type Root, rootsIn } from "../../sources/recognise.ts";
import { isWorkspace, openClawAgentIn, runtimesFor, runtimesToWire } from "./survey.ts";
import { instructionsText, type NewAgent, WIKI_NOTES, WORKING } from "./templates.ts";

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

export type Start = Pick<NewAgent, "name" | "workspace" | "output" | "channels">;

export const defaultName = (workspace: string | undefined): string =>
  (workspace && openClawAgentIn(workspace)?.id) || "assistant";

export function nameAndWorkspace(base: string, options: InitOptions): Pick<Start, "name" | "workspace"> {
  const existing = options.workspace ? resolvePath(".", options.workspace) : isWorkspace(base) ? base : undefined;
  const name = options.agent ?? defaultName(existing);
  return { name, workspace: existing ?? path.join(base, name) };
}

export function oneAgent(base: string, options: InitOptions): Start {
  const { name, workspace } = nameAndWorkspace(base, options);
  const mayUseOpenClaw = (options.runtime ? [options.runtime] : runtimesFor(workspace)).includes("openclaw");
  return {
    name,
    workspace,
    output: mayUseOpenClaw ? path.join(workspace, "boot-payload.md") : undefined,
    channels: [],
  };
}

export function existing(what: string, given: string | undefined): string | undefined {
  const place = given && resolvePath(".", given);
  if (place && !fs.existsSync(place)) throw new UsageFault(`The ${what} ${place} does not exist. Check the path.`);
  return place || undefined;
}

/** The files that a workspace gets. An AGENTS.md that is there already is never changed, and the payload then says when to log. */
export function workspaceFiles({ workspace, output }: Start, hasTemplate: boolean): Record<string, string> {
  const payload = output ? path.relative(workspace, output) : "memory/boot-payload.md";
  const files = {
    "AGENTS.md": instructionsText(payload),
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

export function unreadRulesIn(workspace: string, runtime: string): string[] {
  const profile = profileFor(workspace, runtime);
  return extraRulesIn(workspace).filter((name) => !profile.includes(name));
}

export const spelling =
  (base: string) =>
  (place: string): string =>
    isInside(base, place) ? path.relative(base, place) || "." : place;

/** The runtimes to suggest, the likeliest first. */
export function runtimesOf(start: Start, options: InitOptions): [string, ...string[]] {
  const chosen = options.from ?? options.runtime;
  return chosen ? [runtimeNamed(chosen).name] : runtimesToWire(start);
}

export function newAgent(start: Start, runtimes: string[], wanted: Wanted, base: string): NewAgent {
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
export function checkNames(agents: NewAgent[], config: string): void {
  const entries = agents.map(({ name, workspace, output }) => [name, { workspace, output }]);
  resolveConfig({ agents: Object.fromEntries(entries) }, config);
}
