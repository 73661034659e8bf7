import path from "node:path";
import { realPath } from "./store/files.ts";

/** A file of the built package. The path is the same whether this runs from `src/` or from `dist/`. */
export const builtFile = (file: string): string => path.join(import.meta.dirname, "../dist", file);

/** Homebrew's versioned path vanishes at the next upgrade; its link in bin/ does not. */
function nodePath(): string {
  const links = ["/opt/homebrew/bin/node", "/usr/local/bin/node"];
  return (
    (process.platform === "darwin" && links.find((link) => realPath(link) === process.execPath)) || process.execPath
  );
}

/** The words that start this program without any PATH, for hooks and units. */
export const selfCommand = (program = "boot-payload"): [node: string, script: string] => [
  nodePath(),
  builtFile(`${program}.cjs`),
];

export const shellQuote = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** The inverse of joining quoted words with spaces. */
export const shellWords = (command: string): string[] =>
  (command.match(/(?:'[^']*'|\\.|[^\s'\\])+/g) ?? []).map((word) => word.replace(/'([^']*)'|\\(.)/g, "$1$2"));
