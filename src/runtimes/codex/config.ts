/** Codex's config.toml. We add one table to it, and look up a few keys. */

import os from "node:os";
import path from "node:path";
import { parse } from "smol-toml";
import { readText } from "../../base/files/read.ts";
import { valueAt } from "../../base/text/json.ts";
import { withBlock } from "../../base/text/marked-block.ts";
import { MCP_SERVER } from "../commands.ts";
import type { Change } from "../runtime.ts";
import { unparsable } from "../settings.ts";

const BLOCK = "# boot-payload";

export const configFileIn = (workspace: string): string => path.join(workspace, ".codex/config.toml");

const parseToml = (text: string): unknown => parse(text, { integersAsBigInt: "asNeeded" });

function readConfig(file: string): unknown {
  try {
    return parseToml(readText(file) ?? "");
  } catch (error) {
    // The rest of the message quotes the file, which may hold a token.
    throw unparsable(
      file,
      `${String(valueAt(error, ["message"])).split("\n")[0]}, in line ${valueAt(error, ["line"])}`,
    );
  }
}

export const codexHome = (): string => process.env.CODEX_HOME || path.join(os.homedir(), ".codex");

/** A value of the project's config, else of the user's. */
export function configValue(workspace: string, ...keys: string[]): unknown {
  const own = path.join(codexHome(), "config.toml");
  return [configFileIn(workspace), own]
    .map((file) => valueAt(readConfig(file), keys))
    .find((value) => value !== undefined);
}

/** The table that registers our server, unless the user has one of that name or has written `mcp_servers` inline. */
export function serverBlock(workspace: string, server: object): Change | undefined {
  const file = configFileIn(workspace);
  readConfig(file);
  const lines = Object.entries(server).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  const text = [`[mcp_servers.${MCP_SERVER}]`, ...lines].join("\n");
  try {
    parseToml(withBlock(readText(file) ?? "", BLOCK, text));
    return { kind: "block", file, name: BLOCK, text };
  } catch {
    return undefined;
  }
}
