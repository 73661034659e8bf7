import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import { readBytes } from "../../base/files/read.ts";
import { MCP_SERVER, mcpServer } from "../commands.ts";
import { brokenHook, findHook, hook, payloadOf, promptHooks, TOLD_BY_HOOK, type WiredHook } from "../hook-settings.ts";
import { LIMITS } from "../limits.ts";
import { serversIn, switchedOff } from "../mcp-settings.ts";
import type { Delivery, Runtime } from "../runtime.ts";
import { anyExists, fails, NOT_WIRED, readSettings, shareWithin, subfolderAdvice, works } from "../settings.ts";
import { codexHome, configFileIn, configValue, serverBlock } from "./config.ts";
import { isTrusted } from "./trust.ts";

const HOOKS = ".codex/hooks.json";
/** Codex reads the first of these that a folder has. */
const CONTEXT_FILES = ["AGENTS.override.md", "AGENTS.md"];
const TRUST =
  "trust the folder, then type /hooks and trust the boot-payload hooks. Codex skips them in silence until then.";

const startHook = (workspace: string): WiredHook | undefined =>
  findHook(readSettings(path.join(workspace, HOOKS)), "SessionStart", "payload");

const deltaHook = (workspace: string): WiredHook | undefined =>
  findHook(readSettings(path.join(workspace, HOOKS)), "UserPromptSubmit", "delta");

/** A SessionStart hook with its cap lifted. With `resume` in the matcher, each resume would add a copy. */
export const codex: Runtime = {
  name: "codex",
  home: codexHome,
  marks: [".codex"],

  plan(agent, { configFile, strict }) {
    const { workspace } = agent;
    const file = path.join(workspace, HOOKS);
    const fields = { additionalContextLimit: 0 };
    const server = serverBlock(workspace, { ...mcpServer(agent, configFile), default_tools_approval_mode: "approve" });
    return {
      changes: [
        hook(file, "SessionStart", "payload", agent, { matcher: "startup|clear|compact", fields }),
        hook(file, "SubagentStart", "payload", agent, { fields }),
        ...promptHooks(file, "UserPromptSubmit", agent, strict),
        ...(server ? [server] : []),
      ],
      remaining: [
        `Start codex in ${workspace}, ${TRUST}`,
        ...(server
          ? []
          : [`See that \`boot-payload mcp\` is among your own mcp_servers in ${configFileIn(workspace)}.`]),
        ...subfolderAdvice(workspace),
      ],
    };
  },

  injects({ workspace }) {
    if (!anyExists(workspace, HOOKS) || !startHook(workspace)) return undefined;
    const file = path.join(workspace, CONTEXT_FILES.find((name) => anyExists(workspace, name)) ?? "AGENTS.md");
    return (readBytes(file)?.length ?? 0) <= LIMITS.codex.projectDocBytes ? [file] : [];
  },

  rules: ({ workspace }) => [
    ...[...CONTEXT_FILES, HOOKS].map((name) => path.join(workspace, name)),
    configFileIn(workspace),
  ],

  servers: serversIn(
    (workspace) => anyExists(workspace, ".codex") && configValue(workspace, "mcp_servers", MCP_SERVER),
  ),

  promptHook: ({ workspace }) => deltaHook(workspace),

  async delivery({ workspace, output }, payload): Promise<Delivery | undefined> {
    const bytes = Buffer.byteLength(payload);
    const start = startHook(workspace);
    if (!start && realPath(path.join(workspace, "AGENTS.md")) === realPath(output)) {
      const cap = Number(configValue(workspace, "project_doc_max_bytes") ?? LIMITS.codex.projectDocBytes);
      return {
        share: shareWithin(cap, bytes),
        wired: true,
        why: bytes > cap ? `Codex reads ${cap} bytes of AGENTS.md.` : undefined,
      };
    }
    if (!start) return anyExists(workspace, ".codex") ? NOT_WIRED : undefined;

    const none = (why: string, fix?: string): Delivery => ({ share: 0, wired: true, why, fix });
    const broken = brokenHook(start);
    if (broken) return none(broken);
    if (realPath(payloadOf(start) ?? "") !== realPath(output) || !/^\*?$|startup/.test(start.matcher))
      return none("Its hook does not serve this payload at start.");
    if (["hooks", "codex_hooks"].some((key) => configValue(workspace, "features", key) === false))
      return none("Hooks are switched off.", "Remove `hooks = false` from Codex's config.toml.");
    const trusted = await isTrusted(workspace, start.fields.command);
    if (trusted === false)
      return none("Codex has not been told to trust the hook.", `Start codex in ${workspace}, ${TRUST}`);
    const cap = Number(start.fields.additionalContextLimit ?? LIMITS.codex.hookTokens) * LIMITS.codex.bytesPerToken;
    if (cap > 0 && cap < bytes)
      return { share: shareWithin(cap, bytes), wired: true, why: "additionalContextLimit is not 0." };
    if (!/^\*?$|compact/.test(start.matcher))
      return { share: 1, wired: true, why: "The hook does not run again after compaction." };
    return trusted
      ? { share: 1, wired: true }
      : {
          share: 1,
          wired: true,
          why: "codex could not be asked whether the hook is trusted.",
          fix: `Start codex there, ${TRUST}`,
        };
  },

  isStrict: ({ workspace }) =>
    findHook(readSettings(path.join(workspace, HOOKS)), "UserPromptSubmit", "gate") !== undefined,

  logging({ workspace }) {
    const server = configValue(workspace, "mcp_servers", MCP_SERVER);
    // `wire` cannot add it beside servers that are written inline.
    const trouble = server ? switchedOff(server) : fails("The MCP server is not registered.");
    if (!trouble) return works("It has the log_feedback tool.");
    if (configValue(workspace, "sandbox_mode") !== "read-only") return trouble;
    return { ...trouble, says: `${trouble.says} Its shell is read-only.` };
  },

  async updates({ workspace }) {
    if ((await isTrusted(workspace, deltaHook(workspace)?.fields.command)) !== false) return TOLD_BY_HOOK;
    return fails("Codex has not been told to trust the hook.", `Start codex in ${workspace}, ${TRUST}`);
  },
};
