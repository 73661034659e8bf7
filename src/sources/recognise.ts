/** Tells by its contents what a folder is, for the commands that start without a config. */

import fs from "node:fs";
import path from "node:path";
import { listIfFolder } from "../base/files/read.ts";
import { scopeOf } from "./notes/scope.ts";
import { walk } from "./notes/walk.ts";

/** A runtime gives these to its agent by itself. */
const RULE_FILES = [
  "AGENTS",
  "AGENTS.boot-payload",
  "BOOTSTRAP",
  "CLAUDE",
  "GEMINI",
  "HEARTBEAT",
  "IDENTITY",
  "SOUL",
  "TOOLS",
  "USER",
].map((name) => `${name}.md`);
const NOT_NOTES = ["MEMORY.md", "memory", "skills"];

const SLACK_LISTS = ["channels.json", "groups.json", "dms.json", "mpims.json"];
const DAY_FILE = /^\d{4}-\d\d-\d\d\.json$/;

/** By the exact name, also where the file system ignores case: a vault may well have a note called Memory. */
const has = (folder: string, ...names: string[]): boolean => listIfFolder(folder).some((name) => names.includes(name));

export const isVault = (folder: string): boolean =>
  [".obsidian", "logseq/config.edn"].some((mark) => fs.existsSync(path.join(folder, mark)));

export const hasMemory = (folder: string): boolean => has(folder, "memory", "MEMORY.md");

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

/** A `docs` entry for the notes that a workspace holds outside its memory, if it has any. `toCome` are rules not yet written. */
export function notesBeside(workspace: string, toCome: string[] = []): { root: string; exclude: string[] }[] {
  const exclude = [...RULE_FILES, ...NOT_NOTES].filter((name) => has(workspace, name) || toCome.includes(name));
  const { files } = walk(
    scopeOf({ root: workspace, include: ["**/*.md"], exclude, pin: [], properties: [], followSymlinks: false }),
  );
  return files.some(({ file }) => path.basename(file) !== "boot-payload.md") ? [{ root: workspace, exclude }] : [];
}
