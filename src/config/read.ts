import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseEnv } from "node:util";
import type { Warning } from "../base/collected.ts";
import { causeOf, UsageFault } from "../base/errors.ts";
import { realPath, resolvePath } from "../base/files/paths.ts";
import { readText } from "../base/files/read.ts";
import { decode, MALFORMED } from "../base/text/decode.ts";
import { parseJson } from "../base/text/json.ts";
import { noBreakSpaceIn } from "../base/text/yaml.ts";
import type { Evaluated, Evaluation } from "./evaluator.ts";

const NAMES = ["ts", "js", "mjs", "json", "yaml", "yml"].map((extension) => `agents.config.${extension}`);

export const STATE_DIR = ".boot-payload";

export const configIn = (folder: string): string | undefined =>
  NAMES.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));

export const homeConfigFolder = (): string => path.join(os.homedir(), ".config/boot-payload");

/** So that an agent finds it from its workspace. A config is code, so another user's does not count. */
function configAbove(folder: string): string | undefined {
  const parent = path.dirname(folder);
  const found = configIn(parent);
  if (found && fs.statSync(found).uid === process.getuid?.()) return found;
  return parent === folder ? undefined : configAbove(parent);
}

export const lookForConfig = (): string | undefined =>
  process.env.BOOT_PAYLOAD_CONFIG ||
  (configIn(process.cwd()) ?? configIn(homeConfigFolder()) ?? configAbove(process.cwd()));

/**
 * One config has one folder, by whichever link it is reached: the one in which it really lies. Only a link that has the
 * state folder beside it stands for itself, as when the file is kept among dotfiles.
 */
export function placeOfConfig(given: string): string {
  const link = path.join(realPath(path.dirname(given)), path.basename(given));
  const hasState = (file: string): boolean => fs.existsSync(path.join(path.dirname(file), STATE_DIR));
  return hasState(link) && !hasState(realPath(link)) ? link : realPath(link);
}

export function findConfig(given: string | undefined): string {
  const found = given ?? lookForConfig();
  if (found !== undefined) return placeOfConfig(resolvePath(".", found));
  throw new UsageFault(
    "No agents.config.{ts,js,mjs,json,yaml} here, above here or in ~/.config/boot-payload. Pass --config FILE; if there is none yet, `boot-payload init` writes one, and `boot-payload compile --from DIR` needs none.",
  );
}

export interface ConfigFile {
  /** What it holds, unchecked. */
  value: unknown;
  /** Its text, when it is code. */
  code?: string;
  warnings: Warning[];
  /** A likely cause, should the value turn out to be wrong. */
  hint?: string;
}

async function evaluateApart(file: string, text: string, signal: AbortSignal | undefined): Promise<unknown> {
  const { callIsolated } = await import("../base/isolated.ts");
  const { value, env } = await callIsolated<Evaluation, Evaluated>("config-evaluator.cjs", { file, text }, { signal });
  Object.assign(process.env, env);
  return value;
}

export async function readConfig(file: string, signal?: AbortSignal): Promise<ConfigFile> {
  let hint: string | undefined;
  try {
    const { text, malformed } = decode(fs.readFileSync(file));
    const warnings = malformed ? [{ source: "config", path: path.basename(file), message: MALFORMED }] : [];
    if (/\.[cm]?[jt]s$/i.test(file)) return { value: await evaluateApart(file, text, signal), code: text, warnings };
    if (/\.ya?ml$/i.test(file)) {
      hint = noBreakSpaceIn(text);
      return { value: await parseYaml(text), warnings, hint };
    }
    // The second parser allows comments, and names the line of a fault without quoting it.
    return { value: parseJson(text) ?? (await import("../base/text/json5.ts")).parseJson5(text), warnings };
  } catch (error) {
    throw new UsageFault(`Cannot load the config ${file}: ${hint ?? causeOf(error)}`);
  }
}

async function parseYaml(text: string): Promise<unknown> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  if (error) throw new Error(error.message.split(":\n")[0]);
  return document.toJS();
}

export function readDotEnv(folder: string): Record<string, string | undefined> {
  const file = path.join(folder, ".env");
  try {
    const lines = (readText(file) ?? "").split("\n").map((line) => line.trim());
    // Node's parser glues a line without "=" to the next key.
    return parseEnv(lines.filter((line) => /^[^#].*=/.test(line)).join("\n"));
  } catch (error) {
    throw new UsageFault(`Cannot read ${file}: ${causeOf(error)}`);
  }
}

export const readEnv = (folder: string): Record<string, string | undefined> => ({
  ...readDotEnv(folder),
  ...Object.fromEntries(Object.entries(process.env).filter(([, value]) => value !== "")),
});
