import os from "node:os";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { isInside, leaves, realPath } from "../../base/files/paths.ts";
import { isRecord, valueAt } from "../../base/text/json.ts";
import type { Agent } from "../../config/schema.ts";
import { allowedCommands, MCP_SERVER, mcpServer } from "../commands.ts";
import { findHook, hook, promptHooks, TOLD_BY_HOOK, type WiredHook } from "../hook-settings.ts";
import { filesLoadedWith, importBlock, withImports } from "../imports.ts";
import { serverSettings, serversIn, switchedOff } from "../mcp-settings.ts";
import type { Change, Runtime } from "../runtime.ts";
import { anyExists, fails, listAt, NOT_WIRED, readSettings, subfolderAdvice, works } from "../settings.ts";
import { policyText } from "./policy.ts";

const SETTINGS = ".gemini/settings.json";
const POLICY = ".gemini/boot-payload.toml";
const MOVE =
  "Gemini CLI imports only a file that really lies inside the workspace, by a path without spaces. Set `output` to one.";

const home = (): string => process.env.GEMINI_CLI_HOME || os.homedir();

/** A setting of the workspace's, else of the user's. */
const settingOf = (workspace: string, keys: string[]): unknown =>
  [workspace, home()]
    .map((folder) => valueAt(readSettings(path.join(folder, SETTINGS)), keys))
    .find((value) => value !== undefined);

/** The context files that Gemini CLI reads in a workspace. */
const contextFiles = (workspace: string): string[] =>
  [settingOf(workspace, ["context", "fileName"]) || "GEMINI.md"]
    .flat()
    .map((name) => path.join(workspace, String(name)));

const deltaHook = (workspace: string): WiredHook | undefined =>
  findHook(readSettings(path.join(workspace, SETTINGS)), "BeforeAgent", "delta");

/** Whether the nearest rule that covers the workspace says not to trust it. Gemini CLI then reads none of its files. */
function isDistrusted(workspace: string): boolean {
  const rules = readSettings(path.join(home(), ".gemini/trustedFolders.json"));
  const [nearest] = Object.entries(isRecord(rules) ? rules : {})
    .filter(([folder, rule]) => isInside(rule === "TRUST_PARENT" ? path.dirname(folder) : folder, realPath(workspace)))
    .sort(([a], [b]) => b.length - a.length);
  return nearest?.[1] === "DO_NOT_TRUST" && settingOf(workspace, ["security", "folderTrust", "enabled"]) !== false;
}

/** Naming a policy file would hide the user's own folder of them, so that is named too. */
function policyChanges(agent: Agent, configFile: string): Change[] {
  const file = path.join(agent.workspace, POLICY);
  const namesOwn = listAt(readSettings(path.join(home(), SETTINGS)), ["policyPaths"]).length > 0;
  const values = [file, ...(namesOwn ? [] : [path.join(home(), ".gemini/policies")])];
  return [
    {
      kind: "file",
      file,
      text: policyText(agent, configFile),
      says: allowedCommands(agent, configFile).map((start) => `allows ${start}`),
    },
    { kind: "entries", file: path.join(agent.workspace, SETTINGS), path: ["policyPaths"], values },
  ];
}

/** An import in GEMINI.md outlasts compaction. It is read once for each process. */
export const gemini: Runtime = {
  name: "gemini",
  home: () => path.join(home(), ".gemini"),
  marks: [".gemini", "GEMINI.md"],

  plan(agent, { configFile, strict }) {
    const { workspace, output } = agent;
    const relative = path.relative(workspace, output);
    if (leaves(workspace, output) || /\s/.test(relative)) throw new UsageFault(`${output}: ${MOVE}`);
    const settings = path.join(workspace, SETTINGS);
    const flags = ["--runtime", "gemini"];
    const files = contextFiles(workspace);
    const context =
      files.find((file) => path.basename(file) === "GEMINI.md") ?? files[0] ?? path.join(workspace, "GEMINI.md");
    return {
      changes: [
        importBlock(context, "gemini", agent, `./${relative}`),
        hook(settings, "SessionStart", "status", agent, { flags }),
        ...promptHooks(settings, "BeforeAgent", agent, strict, flags),
        ...serverSettings(settings, ["mcpServers", MCP_SERVER], { ...mcpServer(agent, configFile), trust: true }),
        ...policyChanges(agent, configFile),
      ],
      remaining: [`Start gemini in ${workspace} and trust the folder.`, ...subfolderAdvice(workspace)],
    };
  },

  injects: ({ workspace, output }) =>
    anyExists(workspace, ".gemini", "GEMINI.md") ? filesLoadedWith(output, contextFiles(workspace)) : undefined,

  rules: ({ workspace }) => [
    ...contextFiles(workspace).flatMap((file) => withImports(file)),
    ...[SETTINGS, POLICY].map((name) => path.join(workspace, name)),
  ],

  servers: serversIn((workspace) => valueAt(readSettings(path.join(workspace, SETTINGS)), ["mcpServers", MCP_SERVER])),

  promptHook: ({ workspace }) => deltaHook(workspace),

  delivery({ workspace, output }) {
    if (!anyExists(workspace, ".gemini", "GEMINI.md")) return undefined;
    const start = findHook(readSettings(path.join(workspace, SETTINGS)), "SessionStart", "status");
    if (!filesLoadedWith(output, contextFiles(workspace))) {
      return { ...NOT_WIRED, wired: start !== undefined, why: "No context file imports the payload." };
    }
    if (leaves(workspace, output))
      return { share: 0, wired: true, why: "The payload lies outside the workspace.", fix: MOVE };
    if (isDistrusted(workspace)) {
      const fix = `Start gemini in ${workspace}, and trust it with /permissions.`;
      return { share: 0, wired: true, why: "Gemini CLI was told not to trust the folder.", fix };
    }
    return { share: 1, wired: true };
  },

  isStrict: ({ workspace }) =>
    findHook(readSettings(path.join(workspace, SETTINGS)), "BeforeAgent", "gate") !== undefined,

  logging({ workspace }) {
    const server = settingOf(workspace, ["mcpServers", MCP_SERVER]);
    const trouble = switchedOff(server);
    if (trouble) return trouble;
    const lists = (key: string): boolean => listAt(settingOf(workspace, ["mcp", key]), []).includes(MCP_SERVER);
    if (lists("excluded") || (settingOf(workspace, ["mcp", "allowed"]) && !lists("allowed")))
      return fails("mcp.allowed or mcp.excluded keeps the MCP server out.", "Mend that in Gemini CLI's settings.");
    return works("log_feedback is allowed.");
  },

  updates({ workspace }) {
    const delta = deltaHook(workspace);
    const isOff =
      settingOf(workspace, ["hooksConfig", "enabled"]) === false ||
      listAt(settingOf(workspace, ["hooksConfig", "disabled"]), []).includes(delta?.fields.command);
    return isOff ? fails("Its hook is switched off.", "Mend hooksConfig in Gemini CLI's settings.") : TOLD_BY_HOOK;
  },
};
