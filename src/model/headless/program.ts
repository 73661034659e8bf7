/** Where a client's program is. A timer's PATH holds little but /usr/bin. */

import fs from "node:fs";
import path from "node:path";
import { programFolders } from "../../base/files/install.ts";
import type { ClientName } from "../../config/model.ts";

export const PROGRAMS: Record<ClientName, string> = { "claude-code": "claude", codex: "codex" };

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** With no `searchPath`, this is what a timer finds. */
export function findProgram(client: ClientName, searchPath = ""): string | undefined {
  const folders = [...searchPath.split(path.delimiter).filter(path.isAbsolute), ...programFolders()];
  return folders.map((folder) => path.join(folder, PROGRAMS[client])).find(isProgram);
}

/** The value for `model.command`, when a shell finds the program and a timer would not. */
export const commandNeededFor = (client: ClientName, searchPath: string | undefined): string | undefined =>
  findProgram(client) ? undefined : findProgram(client, searchPath);
