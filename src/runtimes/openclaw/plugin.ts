/** What only a plugin can do in OpenClaw: add text to a prompt, and refuse a tool call. */

import { deltaFor } from "../delta/delta.ts";
import { readRecord, saveRecord } from "../delta/records.ts";
import { LIMITS } from "../limits.ts";
import { preflight } from "../preflight.ts";
import { seenIn } from "../shared-channels.ts";
import { type HookOptions, hasLightHeartbeat, isShared, type Run, sessionOf } from "./session.ts";

export interface PluginOptions extends HookOptions {
  /** The name of the plugin, and of the agent's MCP server. */
  id: string;
}

interface Api {
  config?: Run["cfg"];
  on(
    event: "before_prompt_build",
    handler: (event: { prompt?: string; currentUserMessage?: string }, run: Run & { trigger?: string }) => unknown,
  ): void;
  on(event: "before_tool_call", handler: (event: { toolName: string }, run: Run) => unknown): void;
}

/** OpenClaw keeps a plugin's text for one turn, so each delta holds all that changed since the snapshot. */
function deltaOf(run: Run, prompt: string | undefined, options: HookOptions): string {
  const session = sessionOf(run, options);
  const before = session && readRecord(options.payload, session.key);
  if (!before) return "";
  const { room } = session;
  const listener = { cap: LIMITS.updateBytes.large, isShared: room !== undefined, remembers: () => false, prompt };
  const { delta, record } = deltaFor(before, seenIn(room, preflight(options.payload, Date.now())), listener);
  saveRecord(options.payload, session.key, { ...record, updated: undefined });
  return delta;
}

/** All of OpenClaw's agents and channels share its MCP servers. */
function refusal(tool: string, run: Run, options: PluginOptions): string | undefined {
  if (!tool.startsWith(`${options.id}__`)) return undefined;
  if (!options.byWorkspace && !sessionOf(run, options)) return "This tool belongs to another agent.";
  return isShared(run) && !tool.endsWith("__log_feedback")
    ? "This tool reaches private text, so it is not for a conversation that other people read."
    : undefined;
}

export const createPlugin = (options: PluginOptions): { id: string; register(api: Api): void } => ({
  id: options.id,
  register(api) {
    api.on("before_prompt_build", ({ prompt, currentUserMessage }, context) => {
      const run = { ...context, cfg: api.config };
      if (context.trigger === "heartbeat" && hasLightHeartbeat(run)) return undefined;
      const delta = deltaOf(run, currentUserMessage ?? prompt, options);
      return delta ? { prependContext: delta } : undefined;
    });
    api.on("before_tool_call", ({ toolName }, context) => {
      const blockReason = refusal(toolName, { ...context, cfg: api.config }, options);
      return blockReason ? { block: true, blockReason } : undefined;
    });
  },
});
