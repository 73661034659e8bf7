import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseEnv } from "node:util";
import { causeOf, UsageFault } from "../base/errors.ts";
import { builtFile } from "../base/files/install.ts";
import { resolvePath } from "../base/files/paths.ts";
import { readText } from "../base/files/read.ts";
import { decode } from "../base/text/decode.ts";
import { isRecord, parseJson } from "../base/text/json.ts";

const NAMES = ["ts", "js", "mjs", "json", "yaml", "yml"].map((extension) => `agents.config.${extension}`);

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

export function findConfig(given: string | undefined): string {
  const found = given ?? lookForConfig();
  if (found !== undefined) return resolvePath(".", found);
  throw new UsageFault(
    "No agents.config.{ts,js,mjs,json,yaml} here, above here or in ~/.config/boot-payload. Pass --config FILE; if there is none yet, `boot-payload init` writes one.",
  );
}

/** What a config file holds, unchecked. */
export async function readConfig(file: string, given?: string): Promise<unknown> {
  try {
    const text = given ?? decode(fs.readFileSync(file)).text;
    if (/\.[cm]?[jt]s$/i.test(file)) return await evaluate(text, file);
    if (/\.ya?ml$/i.test(file)) return await parseYaml(text);
    // The second parser allows comments, and names the line of a fault without quoting it.
    return parseJson(text) ?? (await import("../base/text/json5.ts")).parseJson5(text);
  } catch (error) {
    throw new UsageFault(`Cannot load the config ${file}: ${causeOf(error)}`);
  }
}

async function parseYaml(text: string): Promise<unknown> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  if (error) throw new Error(error.message.split(":\n")[0]);
  return document.toJS();
}

async function evaluate(source: string, filename: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // The alias lets a config import us under a global install, where no node_modules lies above it.
  const jiti = createJiti(filename, {
    alias: { "boot-payload": builtFile("index.js") },
    moduleCache: false,
    interopDefault: false,
  });
  const module = await jiti.evalModule(source, { filename, async: true, forceTranspile: true });
  return isRecord(module) && "default" in module ? module.default : module;
}

export function readEnv(folder: string): Record<string, string | undefined> {
  const file = path.join(folder, ".env");
  try {
    const lines = (readText(file) ?? "").split("\n").map((line) => line.trim());
    const set = Object.entries(process.env).filter(([, value]) => value !== "");
    // Node's parser glues a line without "=" to the next key.
    return { ...parseEnv(lines.filter((line) => /^[^#].*=/.test(line)).join("\n")), ...Object.fromEntries(set) };
  } catch (error) {
    throw new UsageFault(`Cannot read ${file}: ${causeOf(error)}`);
  }
}
