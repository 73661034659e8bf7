/** What `wire` adds to OpenClaw besides the caps: the hook, the plugin and the MCP server. */

import path from "node:path";
import { readText } from "../../base/files/read.ts";
import { digest } from "../../base/hash.ts";
import { isRecord, type JsonPath, valueAt } from "../../base/text/json.ts";
import type { Agent } from "../../config/schema.ts";
import { mcpServer } from "../commands.ts";
import { serverSettings, switchedOff, wordsOf } from "../mcp-settings.ts";
import type { Ability, Change, Server } from "../runtime.ts";
import { fails, listAt, works } from "../settings.ts";
import { stubOptions, stubText } from "../stub.ts";
import type { OpenClaw, OpenClawAgent } from "./config.ts";
import type { PluginOptions } from "./plugin.ts";
import type { HookOptions } from "./session.ts";

const MODULE = "openclaw-hook.js";
const EVENTS = ["agent:bootstrap", "command:new", "command:reset"];
/** Without `status` and the payload as a resource, which would show a shared channel more than it may see. */
const TOOLS = ["recall", "read", "ls", "log_feedback", "forget"];

export const hookName = ({ name }: Agent): string => `boot-payload-${name.replaceAll(" ", "-")}`;

/** Of the plugin and of the MCP server. OpenClaw would alter a name with other signs, or one of over 30. */
const idOf = (agent: Agent): string =>
  /^[a-z\d-]{1,30}$/.test(hookName(agent)) ? hookName(agent) : `boot-payload-${digest(agent.name).slice(0, 8)}`;

const pluginFolder = (agent: Agent, { folder }: OpenClaw): string => path.join(folder, "extensions", idOf(agent));

export const setting = ({ file }: OpenClaw, at: JsonPath, value: unknown): Change => ({
  kind: "setting",
  file,
  path: at,
  value,
});

export function hookChanges(agent: Agent, config: OpenClaw, options: HookOptions): Change[] {
  const folder = path.join(config.folder, "hooks", hookName(agent));
  const metadata = JSON.stringify({ openclaw: { events: EVENTS } });
  const manifest = `---\nname: ${hookName(agent)}\ndescription: Gives the agent its boot payload.\nmetadata: ${metadata}\n---\n\nWritten by \`boot-payload wire\`.\n`;
  return [
    { kind: "file", file: path.join(folder, "HOOK.md"), text: manifest },
    { kind: "file", file: path.join(folder, "handler.js"), text: stubText(MODULE, "createHandler", options) },
    setting(config, ["hooks", "internal", "enabled"], true),
    setting(config, ["hooks", "internal", "entries", hookName(agent), "enabled"], true),
  ];
}

export function pluginChanges(agent: Agent, config: OpenClaw, hookOptions: HookOptions): Change[] {
  const id = idOf(agent);
  const options: PluginOptions = { ...hookOptions, id };
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  const files = {
    "index.js": stubText(MODULE, "createPlugin", options),
    "package.json": json({ name: id, version: "1.0.0", type: "module", openclaw: { extensions: ["./index.js"] } }),
    "openclaw.plugin.json": json({ id, activation: { onStartup: true }, configSchema: { type: "object" } }),
  };
  // Once this list holds anything, only the plugins on it are loaded.
  const allow = ["plugins", "allow"];
  const values = listAt(config.settings, allow).length > 0 ? [id] : [];
  return [
    ...Object.entries(files).map(
      ([name, text]): Change => ({ kind: "file", file: path.join(pluginFolder(agent, config), name), text }),
    ),
    setting(config, ["plugins", "entries", id, "enabled"], true),
    setting(config, ["plugins", "entries", id, "hooks", "allowConversationAccess"], true),
    { kind: "entries", file: config.file, path: allow, values },
  ];
}

/** A server is offered to every agent, so the others are denied its tools. */
export function serverChanges(
  agent: Agent,
  config: OpenClaw,
  own: OpenClawAgent | undefined,
  configFile: string,
): Change[] {
  const server = {
    ...mcpServer(agent, configFile),
    toolFilter: { include: TOOLS },
    ...(own && { codex: { agents: [own.id] } }),
  };
  const denials = config.agents.flatMap(({ id, entry }): Change[] =>
    entry && id !== own?.id
      ? [{ kind: "entries", file: config.file, path: [...entry, "tools", "deny"], values: [`${idOf(agent)}__*`] }]
      : [],
  );
  return [...serverSettings(config.file, ["mcp", "servers", idOf(agent)], server), ...denials];
}

/** Each has a plugin of the same name, which knows its workspace. */
export function serversOf({ settings, folder }: OpenClaw): Server[] {
  const all = valueAt(settings, ["mcp", "servers"]);
  return Object.entries(isRecord(all) ? all : {})
    .filter(([id]) => /^boot-payload-[a-z\d-]+$/.test(id))
    .map(([id, entry]) => {
      const options = stubOptions(readText(path.join(folder, "extensions", id, "index.js")) ?? "");
      return { workspace: String(valueAt(options, ["workspace"]) ?? folder), words: wordsOf(entry) };
    });
}

export function loggingAbility(agent: Agent, { settings }: OpenClaw, own: OpenClawAgent | undefined): Ability {
  const id = idOf(agent);
  const trouble = switchedOff(valueAt(settings, ["mcp", "servers", id]));
  if (trouble) return trouble;
  const policies = [["tools"], ...(own?.entry ? [[...own.entry, "tools"]] : [])].map((at) => valueAt(settings, at));
  const names = ["*", "bundle-mcp", "group:plugins", `${id}__*`, `${id}__log_feedback`];
  const lists = (policy: unknown, key: string): boolean =>
    listAt(policy, [key]).some((name) => names.includes(String(name)));
  const isAdded = policies.some((policy) => lists(policy, "allow") || lists(policy, "alsoAllow"));
  const isMinimal = policies.map((policy) => valueAt(policy, ["profile"])).findLast(Boolean) === "minimal";
  const isKeptOut = policies.some(
    (policy) => lists(policy, "deny") || (listAt(policy, ["allow"]).length > 0 && !lists(policy, "allow")),
  );
  return isKeptOut || (isMinimal && !isAdded)
    ? fails("Its tool policy keeps log_feedback out.", `Allow ${id}__* under \`tools\` in openclaw.json.`)
    : works("It has the log_feedback tool.");
}

export function updatesAbility(agent: Agent, config: OpenClaw): Ability {
  const id = idOf(agent);
  const plugins = valueAt(config.settings, ["plugins"]);
  const isBarred =
    valueAt(plugins, ["enabled"]) === false ||
    listAt(plugins, ["deny"]).includes(id) ||
    valueAt(plugins, ["entries", id, "hooks", "allowPromptInjection"]) === false;
  return isBarred
    ? fails("Its plugin is switched off.", `Let \`plugins\` in ${config.file} load ${id}.`)
    : works("A plugin tells it before each prompt.");
}
