/** Codex has no one switch for its tools. They come from its features, from its catalogue of models and from MCP servers. */

import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import type { AskClient, Session } from "./client.ts";

const FEATURES = [
  "apps",
  "browser_use",
  "code_mode",
  "code_mode_only",
  "computer_use",
  "goals",
  "hooks",
  "image_generation",
  "memories",
  "multi_agent",
  "multi_agent_v2",
  "plugins",
  "shell_snapshot",
  "shell_tool",
  "sleep_tool",
  "tool_suggest",
  "unified_exec",
  "view_image",
];

const SETTINGS = [
  ...FEATURES.map((feature) => `features.${feature}=false`),
  "agents.enabled=false",
  "tools.update_plan.enabled=false",
  "tools.experimental_request_user_input.enabled=false",
  'web_search="disabled"',
  "skills.include_instructions=false",
  "project_doc_max_bytes=0",
  "notify=[]",
  'approval_policy="never"',
  'history.persistence="none"',
];

/** A model's entry in the catalogue gives it tools whatever the features say. */
const WITHOUT_TOOLS = {
  shell_type: "disabled",
  tool_mode: null,
  apply_patch_tool_type: null,
  multi_agent_version: null,
  experimental_supported_tools: [],
  supports_search_tool: false,
};

/** With this, it has no machine on which to run a command or touch a file, should a later release add a tool. */
const ENVIRONMENT = { CODEX_EXEC_SERVER_URL: "none" };

const asFlags = (settings: string[]): string[] => settings.flatMap((setting) => ["-c", setting]);

/** The settings that depend on what the user has installed. */
async function settingsFor(system: string, { run, save }: Session): Promise<string[] | { failure: string }> {
  const catalogue = await run(["debug", "models", ...asFlags(SETTINGS)]);
  const models = valueAt(parseJson(catalogue.stdout), ["models"]);
  if (!Array.isArray(models)) return { failure: `It lists no models. ${lastLine(catalogue.stderr)}` };
  const listing = await run(["mcp", "list", "--json", ...asFlags(SETTINGS)]);
  const servers = parseJson(listing.stdout);
  if (!Array.isArray(servers)) return { failure: `It does not list its MCP servers. ${lastLine(listing.stderr)}` };

  const toolless = JSON.stringify({ models: models.filter(isRecord).map((model) => ({ ...model, ...WITHOUT_TOOLS })) });
  const disabled = servers.filter(isRecord).map(({ name }) => `${JSON.stringify(name)}={enabled=false}`);
  return [
    `model_catalog_json=${JSON.stringify(save("models.json", toolless))}`,
    `model_instructions_file=${JSON.stringify(save("instructions.md", system))}`,
    `mcp_servers={${disabled.join(",")}}`,
  ];
}

/** Its warnings come first. */
const lastLine = (stderr: string): string => stderr.trim().split("\n").at(-1) ?? "";

export const askCodex: AskClient = async ({ system, prompt }, model, session) => {
  const settings = await settingsFor(system, session);
  if (!Array.isArray(settings)) return settings;
  const flags = ["--json", "--ephemeral", "--skip-git-repo-check", "--sandbox=read-only"];
  const { stdout, stderr } = await session.run(
    ["exec", ...flags, ...asFlags([...SETTINGS, ...settings]), ...(model ? [`--model=${model}`] : []), "-"],
    // It would put the user's skill of that name in the place of $name.
    { input: prompt.replace(/\$(?=\p{L})/gu, "＄"), env: ENVIRONMENT },
  );
  const events = stdout.split("\n").map(parseJson).filter(isRecord);
  const last = events.at(-1);
  if (last?.type !== "turn.completed")
    return { failure: String(valueAt(last, ["error", "message"]) ?? lastLine(stderr)) };
  const answer = events.findLast((event) => valueAt(event, ["item", "type"]) === "agent_message");
  return {
    text: String(valueAt(answer, ["item", "text"]) ?? "").replaceAll("＄", "$"),
    inputTokens: Number(valueAt(last, ["usage", "input_tokens"])),
    outputTokens: Number(valueAt(last, ["usage", "output_tokens"])),
  };
};
