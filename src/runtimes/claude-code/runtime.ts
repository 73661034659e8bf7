import os from "node:os";
import path from "node:path";
import picomatch from "picomatch";
import { isInside, realPath } from "../../base/files/paths.ts";
import { valueAt } from "../../base/text/json.ts";
import { allowedCommands, MCP_SERVER, mcpServer } from "../commands.ts";
import { findHook, gate, hook, promptHooks, TOLD_BY_HOOK } from "../hook-settings.ts";
import { filesLoadedWith, importBlock, withImports } from "../imports.ts";
import { LIMITS } from "../limits.ts";
import { serverSettings, serversIn, switchedOff } from "../mcp-settings.ts";
import type { Delivery, Runtime } from "../runtime.ts";
import { anyExists, fails, listAt, NOT_WIRED, readSettings, works } from "../settings.ts";
import { heldCopy, LINK } from "./held-copy.ts";

const MEMORY_FILES = ["CLAUDE.md", "CLAUDE.local.md", ".claude/CLAUDE.md"];
const SETTINGS = ".claude/settings.json";
const SERVERS = ".mcp.json";
const TOOLS = `mcp__${MCP_SERVER}`;
/** The rules that cover our logging tool. */
const LOG_TOOL = new RegExp(String.raw`^(?:mcp__\*|${TOOLS}(?:__\*|__log_feedback)?)$`);

const home = (): string => process.env.CLAUDE_CONFIG_DIR || path.join(os.homedir(), ".claude");

/** All settings that apply in a workspace, the strongest first. */
function allSettings(workspace: string): unknown[] {
  const own = path.join(home(), "settings.json");
  return [path.join(workspace, ".claude/settings.local.json"), path.join(workspace, SETTINGS), own].map(readSettings);
}

const listIn = (settings: unknown[], ...keys: string[]): string[] =>
  settings.flatMap((one) => listAt(one, keys)).map(String);

const serverIn = (workspace: string): unknown =>
  valueAt(readSettings(path.join(workspace, SERVERS)), ["mcpServers", MCP_SERVER]);

const matches = (file: string, glob: string): boolean => picomatch.isMatch(file, glob, { dot: true });

function loadedFiles(workspace: string, output: string): string[] | undefined {
  const link = path.join(workspace, LINK);
  const memoryFiles = MEMORY_FILES.map((name) => path.join(workspace, name));
  return filesLoadedWith(output, memoryFiles) ?? (heldCopy(link) ? filesLoadedWith(link, memoryFiles) : undefined);
}

/** An import in CLAUDE.md is loaded whole, and again after compaction. Hook output is capped, so it carries only the status and updates. */
export const claudeCode: Runtime = {
  name: "claude-code",
  home,
  marks: [".claude", ...MEMORY_FILES],

  plan(agent, { configFile, strict }) {
    const { workspace, output } = agent;
    const [settings, link] = [path.join(workspace, SETTINGS), path.join(workspace, LINK)];
    const flags = ["--link", link];
    // The plain name is allowed with no more flags, as `--config` would run any file as code.
    const commands = [...allowedCommands(agent, configFile).map((start) => `${start} *`), "feedback-log --stdin"];
    const rules = [TOOLS, ...commands.map((command) => `Bash(${command})`)];
    // Otherwise the agent would have to search for our tools before it could call them.
    const server = { ...mcpServer(agent, configFile), alwaysLoad: true };
    const approvals = isInside(workspace, output) ? "" : " and the import from outside it";
    return {
      changes: [
        { kind: "link", file: link, target: output },
        importBlock(path.join(workspace, "CLAUDE.md"), "claude-code", agent, LINK),
        hook(settings, "SessionStart", "status", agent, { flags }),
        hook(settings, "SubagentStart", "status", agent),
        ...promptHooks(settings, "UserPromptSubmit", agent, strict),
        gate(settings, "PreToolUse", agent, strict),
        hook(settings, "Stop", "release", agent, { flags }),
        hook(settings, "SessionEnd", "release", agent, { flags }),
        { kind: "entries", file: settings, path: ["permissions", "allow"], values: rules },
        ...serverSettings(path.join(workspace, SERVERS), ["mcpServers", MCP_SERVER], server),
      ],
      remaining: [`Start claude in ${workspace}, trust the folder, and approve the MCP server${approvals}.`],
    };
  },

  injects: ({ workspace, output }) => loadedFiles(workspace, output),

  rules: ({ workspace }) => [
    ...MEMORY_FILES.flatMap((name) => withImports(path.join(workspace, name))),
    // Claude Code writes settings.local.json itself, whenever the user approves something for good.
    ...[".claude/rules/", SETTINGS, SERVERS].map((name) => path.join(workspace, name)),
  ],

  servers: serversIn(serverIn),

  promptHook: ({ workspace }) => findHook(readSettings(path.join(workspace, SETTINGS)), "UserPromptSubmit", "delta"),

  delivery({ workspace, output }, payload) {
    if (!anyExists(workspace, ".claude", ...MEMORY_FILES)) return undefined;
    const start = findHook(readSettings(path.join(workspace, SETTINGS)), "SessionStart", "status");
    const loaded = loadedFiles(workspace, output);
    if (!loaded) return { ...NOT_WIRED, wired: start !== undefined, why: "No CLAUDE.md imports the payload." };

    const none = (why: string, fix: string): Delivery => ({ share: 0, wired: true, why, fix });
    const needed = loaded.filter(
      (file) => realPath(file) === realPath(output) || file === path.join(workspace, "CLAUDE.md"),
    );
    const excluding = listIn(allSettings(workspace), "claudeMdExcludes").find(
      (glob) => glob !== "" && needed.some((file) => matches(file, glob)),
    );
    if (excluding) return none(`claudeMdExcludes holds ${excluding}.`, "Take that out of Claude Code's settings.");
    if (Buffer.byteLength(payload) > LIMITS.claudeCode.memoryFileBytes)
      return none("Claude Code skips a memory file over 4 MiB.", "Set budget.bytes to 4000000.");
    return { share: 1, wired: true };
  },

  isStrict: ({ workspace }) =>
    findHook(readSettings(path.join(workspace, SETTINGS)), "UserPromptSubmit", "gate") !== undefined,

  logging({ workspace }) {
    const settings = allSettings(workspace);
    const trouble = switchedOff(serverIn(workspace));
    if (trouble) return trouble;
    if (listIn(settings, "disabledMcpjsonServers").includes(MCP_SERVER))
      return fails("The MCP server was rejected.", "Take it out of disabledMcpjsonServers in Claude Code's settings.");
    const ruleIn = (list: string): string | undefined =>
      listIn(settings, "permissions", list).find((rule) => LOG_TOOL.test(rule));
    const against = ruleIn("deny") ?? ruleIn("ask");
    if (against) return fails(`The rule ${against} stops it.`, "Take that out of permissions.deny or permissions.ask.");
    return works("log_feedback is allowed.");
  },

  updates(agent) {
    const switches = allSettings(agent.workspace).map((settings) => valueAt(settings, ["disableAllHooks"]));
    if (switches.find((value) => value !== undefined) === true)
      return fails("Hooks are switched off.", "Remove disableAllHooks from Claude Code's settings.");
    return TOLD_BY_HOOK;
  },
};
