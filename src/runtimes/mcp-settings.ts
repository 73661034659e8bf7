/** Our MCP server in a runtime's JSON settings. */

import { type JsonPath, valueAt } from "../base/text/json.ts";
import type { Ability, Change, Server } from "./runtime.ts";
import { fails, readSettings } from "./settings.ts";

/** Key by key, so that what the user added to the entry stays. An entry that reaches `serve` by its URL is left alone. */
export function serverSettings(file: string, at: JsonPath, server: object): Change[] {
  if (valueAt(readSettings(file), [...at, "url"])) return [];
  return Object.entries(server).map(([key, value]) => ({ kind: "setting", file, path: [...at, key], value }));
}

/** Undefined unless the user has switched off the server that this entry describes. */
export const switchedOff = (entry: unknown): Ability | undefined =>
  valueAt(entry, ["enabled"]) === false
    ? fails("The MCP server is switched off.", "Remove its `enabled: false`.")
    : undefined;

/** The command line of a server's entry. One that is reached by its URL has none. */
export const wordsOf = (entry: unknown): string[] =>
  [valueAt(entry, ["command"]), valueAt(entry, ["args"])].flat().filter((word) => typeof word === "string");

/** For a runtime whose workspaces each have their own entry. */
export const serversIn =
  (entryIn: (workspace: string) => unknown) =>
  (workspace: string): Server[] => [{ workspace, words: wordsOf(entryIn(workspace)) }];
