/** Reading a runtime's settings, and what all runtimes say of them. */

import fs from "node:fs";
import path from "node:path";
import { causeOf, Fault } from "../base/errors.ts";
import { readText } from "../base/files/read.ts";
import { type JsonPath, valueAt } from "../base/text/json.ts";
import { parseJson5 } from "../base/text/json5.ts";
import type { Agent } from "../config/schema.ts";
import type { Ability, Delivery } from "./runtime.ts";

export const unparsable = (file: string, error: unknown): Fault =>
  new Fault(`${file} cannot be parsed, and was left as it is: ${causeOf(error)}. Mend it and try again.`);

/** A runtime's JSON or JSON5 settings; none are an empty object. */
export function readSettings(file: string): unknown {
  try {
    const text = readText(file)?.trim();
    return text ? parseJson5(text) : {};
  } catch (error) {
    throw unparsable(file, error);
  }
}

export const listAt = (value: unknown, keys: JsonPath): unknown[] =>
  [valueAt(value, keys)].filter(Array.isArray).flat();

/** For a start in a subfolder, or a subagent, that the runtime gives the instructions but not the payload. */
export const pointerTo = ({ output }: Agent): string =>
  `If you were not given your boot payload, read \`${output}\` before you start.`;

/** Codex and Gemini CLI look for a workspace above the current folder only up to the top of a git repository. */
export function subfolderAdvice(workspace: string): string[] {
  const isInGit = (folder: string): boolean =>
    anyExists(folder, ".git") || (path.dirname(folder) !== folder && isInGit(path.dirname(folder)));
  return isInGit(workspace) ? [] : [`If you will start it in a subfolder, run \`git init\` in ${workspace}.`];
}

export const works = (says: string): Ability => ({ works: true, says });

export const fails = (says: string, fix?: string): Ability => ({ works: false, says, fix });

export const NOT_WIRED: Delivery = { share: 0, wired: false, why: "Nothing injects the payload." };

export const anyExists = (folder: string, ...names: string[]): boolean =>
  names.some((name) => fs.existsSync(path.join(folder, name)));

export const shareWithin = (cap: number, size: number): number => Math.max(0, Math.min(1, cap / Math.max(1, size)));
