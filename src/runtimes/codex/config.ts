/** Codex's config.toml. We add one table to it, and look up a few keys. */

import os from "node:os";
import path from "node:path";
import { readText } from "../../base/files/read.ts";
import { parseJson } from "../../base/text/json.ts";
import { withoutBlock } from "../../base/text/marked-block.ts";
import { MCP_SERVER } from "../commands.ts";
import type { Change } from "../runtime.ts";
import { unparsable } from "../settings.ts";

const BLOCK = "# boot-payload";
const OUR_TABLE = new RegExp(String.raw`^\s*\[\s*mcp_servers\.["']?${MCP_SERVER}["']?\s*\]`, "m");
/** After any of these, TOML would refuse our table. */
const INLINE = new RegExp(String.raw`^\s*(?:mcp_servers\s*=|(?:mcp_servers\.)?["']?${MCP_SERVER}["']?\s*[=.])`, "m");

export const configFileIn = (workspace: string): string => path.join(workspace, ".codex/config.toml");

/** The project's config, then the user's. */
const textsFor = (workspace: string): string[] =>
  [configFileIn(workspace), path.join(process.env.CODEX_HOME || path.join(os.homedir(), ".codex"), "config.toml")].map(
    (file) => readText(file) ?? "",
  );

export function configValue(workspace: string, key: string): string | undefined {
  const line = new RegExp(String.raw`^\s*(?:features\.)?${key}\s*=\s*["']?([\w-]+)`, "m");
  return textsFor(workspace)
    .map((text) => line.exec(text)?.[1])
    .find(Boolean);
}

/** Our server's table, with those of its values that are also JSON. */
export function serverTable(workspace: string): Record<string, unknown> | undefined {
  const table = textsFor(workspace)
    .map((text) => text.split(OUR_TABLE)[1]?.split(/^\s*\[/m)[0])
    .find((text) => text !== undefined);
  const pairs = table?.split("\n").map((line) => /^\s*(\w+)\s*=(.*)/.exec(line) ?? []);
  return pairs && Object.fromEntries(pairs.map(([, key = "", value = ""]) => [key, parseJson(value)]));
}

/** The table that registers our server, unless the user's own text stands in its way. */
export function serverBlock(workspace: string, server: object): Change | undefined {
  const file = configFileIn(workspace);
  try {
    const own = withoutBlock(readText(file) ?? "", BLOCK);
    if (OUR_TABLE.test(own) || INLINE.test(own)) return undefined;
  } catch (error) {
    throw unparsable(file, error);
  }
  const lines = Object.entries(server).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  return { kind: "block", file, name: BLOCK, text: [`[mcp_servers.${MCP_SERVER}]`, ...lines].join("\n") };
}
