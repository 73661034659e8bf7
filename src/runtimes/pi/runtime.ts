import os from "node:os";
import path from "node:path";
import { isInside, realPath, resolvePath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { isRecord, valueAt } from "../../base/text/json.ts";
import { MCP_SERVER, mcpServer } from "../commands.ts";
import { serverSettings, serversIn, switchedOff } from "../mcp-settings.ts";
import type { Runtime } from "../runtime.ts";
import { anyExists, NOT_WIRED, pointerTo, readSettings, works } from "../settings.ts";
import { stubText, stubTrouble } from "../stub.ts";
import type { ExtensionOptions } from "./extension.ts";

const EXTENSION = ".pi/extensions/boot-payload.js";
const SERVERS = ".pi/mcp.json";
/** pi reads the first of these that a folder has. */
const CONTEXT_FILES = ["AGENTS.override.md", "AGENTS.md", "CLAUDE.md"];

const home = (): string => resolvePath(".", process.env.PI_CODING_AGENT_DIR || path.join(os.homedir(), ".pi/agent"));

const contextFile = (workspace: string): string =>
  path.join(workspace, CONTEXT_FILES.find((name) => anyExists(workspace, name)) ?? "AGENTS.md");

const serverIn = (workspace: string): unknown =>
  valueAt(readSettings(path.join(workspace, SERVERS)), ["mcpServers", MCP_SERVER]);

/** Undefined when pi would ask. Run unattended, it then leaves our extension out. */
function isTrusted(workspace: string): boolean | undefined {
  const decisions = readSettings(path.join(home(), "trust.json"));
  const [nearest] = Object.entries(isRecord(decisions) ? decisions : {})
    .filter(([folder, decision]) => typeof decision === "boolean" && isInside(folder, realPath(workspace)))
    .sort(([a], [b]) => b.length - a.length);
  if (nearest) return nearest[1] === true;
  const usual = valueAt(readSettings(path.join(home(), "settings.json")), ["defaultProjectTrust"]);
  return usual === "always" || usual === "never" ? usual === "always" : undefined;
}

/** An extension gives the payload and its updates. pi asks before no tool call, so there is nothing to allow. */
export const pi: Runtime = {
  name: "pi",
  home,
  marks: [".pi"],

  plan(agent, { configFile, strict }) {
    const { workspace, output } = agent;
    const options: ExtensionOptions = { payload: output, strict };
    const server = { ...mcpServer(agent, configFile), exposure: "direct" };
    return {
      changes: [
        {
          kind: "file",
          file: path.join(workspace, EXTENSION),
          text: stubText("pi-extension.js", "createExtension", options),
        },
        ...serverSettings(path.join(workspace, SERVERS), ["mcpServers", MCP_SERVER], server),
        // In a subfolder, pi reads this file but not .pi/.
        { kind: "block", file: contextFile(workspace), name: "boot-payload-pi", text: pointerTo(agent) },
      ],
      remaining: [`Start pi in ${workspace} and trust the folder.`],
    };
  },

  injects: ({ workspace }) => (anyExists(workspace, EXTENSION) ? [contextFile(workspace)] : undefined),

  rules: ({ workspace }) =>
    [...CONTEXT_FILES, ".pi/SYSTEM.md", ".pi/APPEND_SYSTEM.md", ".pi/extensions/", SERVERS].map((name) =>
      path.join(workspace, name),
    ),

  servers: serversIn(serverIn),

  delivery({ workspace, output }) {
    const extension = readText(path.join(workspace, EXTENSION));
    if (extension === undefined) return anyExists(workspace, ".pi") ? NOT_WIRED : undefined;
    const trouble = stubTrouble(extension, output);
    if (trouble) return { share: 0, wired: true, why: trouble };
    const trusted = isTrusted(workspace);
    if (trusted) return { share: 1, wired: true };
    const fix = `Start pi in ${workspace}, and type /trust.`;
    return trusted === false
      ? { share: 0, wired: true, why: "pi was told not to trust the folder.", fix }
      : { share: 1, wired: true, why: "That holds only once pi trusts the folder, or is run with --approve.", fix };
  },

  isStrict: ({ workspace }) => readText(path.join(workspace, EXTENSION))?.includes('"strict": true') === true,

  logging: ({ workspace }) => switchedOff(serverIn(workspace)) ?? works("It has the log_feedback tool."),

  updates: () => works("The extension tells it before each prompt."),
};
