import path from "node:path";
import { isInside, realPath, resolvePath, userConfigFolder } from "../base/files/paths.ts";
import { isRecord, valueAt } from "../base/text/json.ts";
import type { Agent } from "../config/schema.ts";
import { MCP_SERVER, mcpServer } from "./commands.ts";
import { serverSettings, serversIn, switchedOff } from "./mcp-settings.ts";
import type { Change, Runtime } from "./runtime.ts";
import { anyExists, fails, listAt, NOT_WIRED, readSettings, works } from "./settings.ts";

/** Where there are both, the first one's keys win. */
const NAMES = ["opencode.jsonc", "opencode.json"];
const LOG_TOOL = `${MCP_SERVER}_log_feedback`;

const settingsFile = (folder: string): string =>
  path.join(folder, NAMES.find((name) => anyExists(folder, name)) ?? "opencode.json");

const instructionsIn = (workspace: string): string[] =>
  listAt(readSettings(settingsFile(workspace)), ["instructions"]).map((file) => resolvePath(workspace, String(file)));

const isListed = ({ workspace, output }: Agent): boolean =>
  instructionsIn(workspace).some((file) => realPath(file) === realPath(output));

const serverIn = (workspace: string): unknown => valueAt(readSettings(settingsFile(workspace)), ["mcp", MCP_SERVER]);

const home = (): string => path.join(userConfigFolder(), "opencode");

/** The rules of `permission`, the user's before the workspace's. The last that matches a tool decides. */
function permissionRules(workspace: string): [pattern: string, verdict: unknown][] {
  return [home(), workspace].flatMap((folder) => {
    const permission = valueAt(readSettings(settingsFile(folder)), ["permission"]);
    return Object.entries(isRecord(permission) ? permission : permission ? { "*": permission } : {});
  });
}

const covers = (pattern: string, tool: string): boolean =>
  pattern.endsWith("*") ? tool.startsWith(pattern.slice(0, -1)) : pattern === tool;

/** opencode reads its `instructions` again for each request, so a conversation always has the latest payload, once. */
export const opencode: Runtime = {
  name: "opencode",
  home,
  marks: [".opencode", ...NAMES],

  plan(agent, { configFile, strict }) {
    const { workspace, output } = agent;
    const file = settingsFile(workspace);
    const { command, args } = mcpServer(agent, configFile);
    const relative = path.relative(workspace, output);
    // A relative path is read as a glob.
    const listed = isInside(workspace, output) && !/[*?[\]{}()!]/.test(relative) ? relative : output;
    // One word can stand for all permissions, and then there is no place for ours.
    const isOneWord = typeof valueAt(readSettings(file), ["permission"]) === "string";
    const allowed: Change = { kind: "setting", file, path: ["permission", `${MCP_SERVER}_*`], value: "allow" };
    return {
      changes: [
        { kind: "entries", file, path: ["instructions"], values: [listed] },
        ...serverSettings(file, ["mcp", MCP_SERVER], { type: "local", command: [command, ...args] }),
        ...(isOneWord ? [] : [allowed]),
      ],
      remaining: [
        ...(strict ? ["opencode has no hook that could block. Run `boot-payload preflight` before it."] : []),
        `Start opencode in ${workspace}.`,
      ],
    };
  },

  injects: (agent) => (isListed(agent) ? [path.join(agent.workspace, "AGENTS.md")] : undefined),

  rules: ({ workspace }) => [
    ...["AGENTS.md", "CLAUDE.md", ...NAMES].map((name) => path.join(workspace, name)),
    ...instructionsIn(workspace),
  ],

  servers: serversIn(serverIn),

  delivery(agent) {
    if (!anyExists(agent.workspace, ".opencode", ...NAMES)) return undefined;
    return isListed(agent) ? { share: 1, wired: true } : { ...NOT_WIRED, why: "Its `instructions` lack the payload." };
  },

  logging({ workspace }) {
    const trouble = switchedOff(serverIn(workspace));
    const [pattern, verdict = "allow"] = permissionRules(workspace).findLast(([rule]) => covers(rule, LOG_TOOL)) ?? [];
    if (trouble || verdict === "allow") return trouble ?? works("log_feedback is allowed.");
    return fails(
      `Its permission for "${pattern}" is "${verdict}".`,
      `End \`permission\` in ${settingsFile(workspace)} with "${MCP_SERVER}_*": "allow".`,
    );
  },

  updates: () => works("It reads the payload again for each request."),
};
