/** Tells by its contents what a folder is, for the commands that start without a config. */

import fs from "node:fs";
import path from "node:path";
import { listIfFolder } from "../base/files/read.ts";
import { lastPart } from "../base/text/strings.ts";
import { scopeOf } from "./notes/scope.ts";
import { isVault } from "./notes/vault.ts";
import { walk } from "./notes/walk.ts";

/** A runtime gives these to its agent by itself. */
const INSTRUCTIONS = ["AGENTS.md", "AGENTS.boot-payload.md", "CLAUDE.md", "GEMINI.md"];
/** Who the agent and its user are. Only OpenClaw loads these. */
const PROFILE = ["IDENTITY.md", "SOUL.md", "TOOLS.md", "USER.md"];
const RULE_FILES = [...INSTRUCTIONS, "BOOTSTRAP.md", "HEARTBEAT.md", ...PROFILE];
const MEMORY = ["MEMORY.md", "memory"];

const SLACK_LISTS = ["channels.json", "groups.json", "dms.json", "mpims.json"];
const DAY_FILE = /^\d{4}-\d\d-\d\d\.json$/;

/** By the exact name, also where the file system ignores case: a vault may well have a note called Memory. */
const has = (folder: string, ...names: string[]): boolean => listIfFolder(folder).some((name) => names.includes(name));

export const hasMemory = (folder: string): boolean => has(folder, ...MEMORY);

export const hasRules = (folder: string): boolean => has(folder, ...RULE_FILES);

export function isSlackExport(place: string): boolean {
  if (/\.zip$/i.test(place) && fs.statSync(place).isFile()) return true;
  if (isVault(place)) return false;
  const inside = listIfFolder(place)
    .filter((name) => !/^(?:\.|__MACOSX$)/.test(name))
    .map((name) => path.join(place, name));
  const hasDays = (): boolean => inside.some((folder) => listIfFolder(folder).some((name) => DAY_FILE.test(name)));
  if (has(place, ...SLACK_LISTS) && (has(place, "users.json", "org_users.json") || hasDays())) return true;
  // Enterprise Grid has a folder for each workspace, and unpacking a .zip can add one around it all.
  const below =
    inside.length === 1
      ? inside
      : listIfFolder(path.join(place, "teams")).map((name) => path.join(place, "teams", name));
  return below.some((folder) => listIfFolder(folder).length > 0 && isSlackExport(folder));
}

export interface Root {
  root: string;
  exclude?: string[];
}

/** The `docs` entries that cover a folder's notes, or none when it has no notes. A vault inside it gets its own, so that its settings apply. */
export function rootsIn(folder: string, excluded: string[] = []): Root[] {
  const scope = scopeOf({
    root: folder,
    include: ["**/*.md"],
    exclude: excluded,
    pin: [],
    followSymlinks: false,
  });
  const vaults: string[] = [];
  function wantsFolder(below: string): boolean {
    const isWanted = scope.wantsFolder(below);
    if (!isWanted || lastPart(below).startsWith(".") || !isVault(path.join(folder, below))) return isWanted;
    vaults.push(below);
    return false;
  }
  const hasNotes = walk({ ...scope, wantsFolder }).files.some((file) => lastPart(file.path) !== "boot-payload.md");
  const exclude = [...excluded, ...vaults];
  return [
    ...(hasNotes ? [{ root: folder, ...(exclude.length > 0 && { exclude }) }] : []),
    ...vaults.flatMap((vault) => rootsIn(path.join(folder, vault))),
  ];
}

/** What a workspace holds for its runtime. In a vault, a TOOLS.md or a skills/ is more likely to be notes. */
export function rulesIn(workspace: string): string[] {
  const isOnlyVault = isVault(workspace) && !has(workspace, "SOUL.md");
  return (isOnlyVault ? INSTRUCTIONS : [...RULE_FILES, "skills"]).filter((name) => has(workspace, name));
}

export const profileIn = (workspace: string): string[] => rulesIn(workspace).filter((name) => PROFILE.includes(name));

/** Those of a workspace's rule files that not every runtime loads. */
export const extraRulesIn = (workspace: string): string[] =>
  rulesIn(workspace).filter((name) => !INSTRUCTIONS.includes(name));

/** The `docs` entries for the notes that a workspace holds beside its memory. `init` and `wire` may yet write any of the instructions. */
export const notesBeside = (workspace: string): Root[] =>
  rootsIn(workspace, [
    ...new Set([...INSTRUCTIONS, ...rulesIn(workspace), ...MEMORY.filter((name) => has(workspace, name))]),
  ]);
