import os from "node:os";
import path from "node:path";
import { realPath, resolvePath } from "../../base/files/paths.ts";
import type { JsonPath } from "../../base/text/json.ts";
import { isRecord, valueAt } from "../../base/text/json.ts";
import { readSettings } from "../settings.ts";

export interface OpenClawAgent {
  id: string;
  workspace: string;
  /** Where its settings lie. Undefined for the implicit `main` of a config with no list of agents. */
  entry?: JsonPath;
  slackChannels: string[];
}

export interface OpenClaw {
  folder: string;
  file: string;
  settings: unknown;
  agents: OpenClawAgent[];
}

function slackChannelsOf(id: string, bindings: unknown): string[] {
  const channels = [bindings].flat().flatMap((binding) => {
    const field = (...keys: string[]): string => String(valueAt(binding, keys) ?? "");
    const isBound =
      field("agentId") === id &&
      field("match", "channel") === "slack" &&
      /^(?:channel|group)$/.test(field("match", "peer", "kind"));
    return isBound ? [field("match", "peer", "id").replace(/^(?:channel|group):/, "")] : [];
  });
  return [...new Set(channels.filter((channel) => channel !== "" && channel !== "*"))];
}

export const openClawFolder = (): string =>
  resolvePath(".", process.env.OPENCLAW_STATE_DIR || path.join(os.homedir(), ".openclaw"));

/** OpenClaw's own config, with its agents in the present layout or the former one. */
export function readOpenClaw(folder = openClawFolder()): OpenClaw {
  const file = resolvePath(".", process.env.OPENCLAW_CONFIG_PATH || path.join(folder, "openclaw.json"));
  const settings = readSettings(file);
  const at = (...keys: JsonPath): unknown => valueAt(settings, keys);
  const [entries, list, shared] = [
    at("agents", "entries"),
    at("agents", "list"),
    at("agents", "defaults", "workspace"),
  ];
  const roster: Pick<OpenClawAgent, "id" | "entry">[] = [
    ...Object.keys(isRecord(entries) ? entries : {}).map((id) => ({ id, entry: ["agents", "entries", id] })),
    ...(Array.isArray(list) ? list : []).map((agent, index) => ({
      id: String(valueAt(agent, ["id"])),
      entry: ["agents", "list", index],
    })),
  ];
  if (roster.length === 0) roster.push({ id: "main" });
  const agents = roster.map(({ id, entry }, index): OpenClawAgent => {
    const inherits =
      roster.length === 1 ||
      (entry?.[1] === "list" && (at(...entry, "default") === true || (index === 0 && id === "main")));
    const fallback = inherits ? (shared ?? "workspace") : shared ? `${shared}/${id}` : `workspace-${id}`;
    const workspace = resolvePath(folder, String((entry && at(...entry, "workspace")) ?? fallback));
    return { id, entry, workspace, slackChannels: slackChannelsOf(id, at("bindings")) };
  });
  return { folder, file, settings, agents };
}

type Ours = { name: string; workspace: string };

export function matchingAgent({ name, workspace }: Ours, { agents }: OpenClaw): OpenClawAgent | undefined {
  const there = agents.filter((agent) => realPath(agent.workspace) === realPath(workspace));
  const isNamed = ({ id }: OpenClawAgent): boolean => id.toLowerCase() === name.toLowerCase();
  return there.find(isNamed) ?? there[0] ?? agents.find(isNamed);
}

export const listsNoAgents = ({ agents }: OpenClaw): boolean => agents.every(({ entry }) => !entry);

/** Once OpenClaw lists its agents, ours must be one of them. */
export const hasPlaceFor = (agent: Ours, config: OpenClaw): boolean =>
  listsNoAgents(config) || matchingAgent(agent, config) !== undefined;
