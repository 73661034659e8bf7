/** What a command and a server that is a program have in common. */

import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Fault } from "../../base/errors.ts";
import { programFolders } from "../../base/files/install.ts";
import { resolvePath } from "../../base/files/paths.ts";
import type { Env } from "../../base/run-program.ts";
import { oneLine } from "../../base/text/strings.ts";
import type { Redact } from "../../clean/redact.ts";
import { secretIn } from "../../config/secret.ts";

export const MOST_MEGABYTES = 1;
export const ASK_FOR_LESS = "Ask for fewer records or fields.";
const SAID_CHARS = 200;

export interface Surroundings {
  /** The config's folder. */
  cwd: string;
  env: Env;
  /** Aborted at the deadline. */
  signal: AbortSignal;
  redact: Redact;
}

/** Those that the official MCP client passes on to any server. */
const BASIC_VARIABLES = ["HOME", "LOGNAME", "SHELL", "TERM", "USER"];

export function variablesFor(named: string[], env: Env): Record<string, string> {
  const own = named.map((entry) => {
    const [name = "", ...value] = entry.split("=");
    return [name, value.length > 0 ? value.join("=") : secretIn(env, name)];
  });
  return Object.fromEntries([
    ...BASIC_VARIABLES.flatMap((name) => (env[name] ? [[name, env[name]]] : [])),
    ["PATH", [env.PATH ?? [], ...programFolders()].flat().join(path.delimiter)],
    ...own,
  ]);
}

/** As in any path of the config, `~` is the home folder. No argument is changed. */
export const withHome = ([program = "", ...args]: string[]): string[] => [
  program.startsWith("~/") ? resolvePath(".", program) : program,
  ...args,
];

export const notStarted = ([program]: string[]): Fault =>
  new Fault(
    `${program} could not be started. Check that it is installed and executable, or give its full path, with each argument on its own.`,
  );

export const tooLong = (): Fault => new Fault(`Its answer is over ${MOST_MEGABYTES} MB. ${ASK_FOR_LESS}`);

/** The end of what it gave as the reason for a failure. */
export function lastWords(text: string, redact: Redact): string {
  const words = oneLine(redact(stripVTControlCharacters(text)));
  return words && ` It said (external): "${words.length > SAID_CHARS ? "…" : ""}${words.slice(-SAID_CHARS)}"`;
}
