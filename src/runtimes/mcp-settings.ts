/** Our MCP server in a runtime's JSON settings. */

import { gonePath } from "../base/files/install.ts";
import { type JsonPath, valueAt } from "../base/text/json.ts";
import type { Change, Finding } from "./runtime.ts";
import { fails, readSettings, WIRED_EARLIER } from "./settings.ts";

/** Key by key, so that what the user added to the entry stays. An entry that reaches `serve` by its URL is left alone. */
export function serverSettings(file: string, at: JsonPath, server: object): Change[] {
  if (valueAt(readSettings(file), [...at, "url"])) return [];
  return Object.entries(server).map(([key, value]) => ({ kind: "setting", file, path: [...at, key], value }));
}

/** What keeps the server that this entry describes from starting, if anything. */
export function serverTrouble(entry: unknown): Finding | undefined {
  if (entry === undefined) return fails(`${WIRED_EARLIER} The MCP server is not registered.`);
  if (valueAt(entry, ["enabled"]) === false)
    return fails("The MCP server is switched off.", "Remove its `enabled: false`.");
  const words = [valueAt(entry, ["command"]), valueAt(entry, ["args"])].flat().map(String);
  const missing = gonePath(words);
  return missing ? fails(`The MCP server needs ${missing}, which is gone.`) : undefined;
}
