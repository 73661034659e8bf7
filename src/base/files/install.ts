import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { loadPackage } from "../load-package.ts";
import { realPath } from "./paths.ts";

/** The nearest folder with a package.json, which is the same whether this runs from `src/` or from `dist/`. */
function packageAround(folder: string): string {
  const isRoot = fs.existsSync(path.join(folder, "package.json")) || path.dirname(folder) === folder;
  return isRoot ? folder : packageAround(path.dirname(folder));
}

const PACKAGE = packageAround(import.meta.dirname);

export const builtFile = (file: string): string => path.join(PACKAGE, "dist", file);

export const readVersion = (): string => loadPackage<{ version: string }>(path.join(PACKAGE, "package.json")).version;

/** Changes with every build and install. */
export const buildStamp = (): string => String(fs.statSync(import.meta.dirname).ctimeMs);

/** Homebrew's path under Cellar vanishes at the next upgrade. Its link in bin/ stays, and so does that in opt/, which `node@22` has too. */
export function nodePath(real = process.execPath): string {
  const [, prefix, formula] = /^(.*)\/Cellar\/([^/]+)\/[^/]+\/bin\/node$/.exec(real) ?? [];
  const links = prefix ? [`${prefix}/bin/node`, `${prefix}/opt/${formula}/bin/node`] : [];
  return links.find((link) => realPath(link) === real) ?? real;
}

/** The words that start this program without any PATH, for hooks and units. */
export const selfCommand = (program = "boot-payload"): [node: string, script: string] => [
  nodePath(),
  builtFile(`${program}.cjs`),
];

/** The same for a command that an agent runs. */
export const agentProgram = (program: "boot-payload" | "feedback-log"): [node: string, script: string] => [
  nodePath(),
  builtFile(`bin/${program}`),
];

/** The first absolute path among a command's words that no longer exists, as after an upgrade that moved node. */
export const gonePath = (words: string[]): string | undefined =>
  words.find((word) => path.isAbsolute(word) && !fs.existsSync(word));

/** Where installers put programs. A timer's PATH holds little but /usr/bin, and `npm install -g` puts one beside Node. */
export const programFolders = (): string[] => [
  ...[".local/bin", ".claude/local", ".npm-global/bin", ".bun/bin", ".volta/bin"].map((folder) =>
    path.join(os.homedir(), folder),
  ),
  path.dirname(process.execPath),
  "/opt/homebrew/bin",
  "/usr/local/bin",
  "/usr/bin",
];
