/** Whose run OpenClaw is making, and what that run may see. */

import path from "node:path";
import { valueAt } from "../../base/text/json.ts";
import { isSharedSession, slackIdIn } from "../../sources/conversations/openclaw-key.ts";
import type { SharedChannel } from "../shared-channels.ts";

export interface HookOptions {
  agentId: string;
  /** Whether any agent that works in `workspace` is served, because OpenClaw's config names no agents. */
  byWorkspace: boolean;
  workspace: string;
  payload: string;
  cacheMinutes: number;
  maxAgeMinutes: number;
  inboxInSharedChannels: boolean;
}

interface Scoped {
  session?: { groupScope?: string };
}

export interface Run {
  agentId?: string;
  workspaceDir?: string;
  sessionKey?: string;
  sessionId?: string;
  /** OpenClaw's config. */
  cfg?: Scoped & { bindings?: (Scoped & { agentId?: string })[]; agents?: { list?: { id?: string }[] } };
}

/** A subagent counts too, as it may have been started from a channel, and would report there. */
export function isShared({ cfg, agentId, sessionKey = "" }: Run): boolean {
  const scopes = [cfg, ...(cfg?.bindings ?? []).filter((binding) => binding.agentId === agentId)];
  return (
    isSharedSession(sessionKey) ||
    sessionKey.includes(":subagent:") ||
    scopes.some((scope) => scope?.session?.groupScope === "main")
  );
}

export function hasLightHeartbeat({ cfg, agentId = "" }: Run): boolean {
  const places = [
    valueAt(cfg, ["agents", "entries", agentId]),
    cfg?.agents?.list?.find(({ id }) => id === agentId),
    valueAt(cfg, ["agents", "defaults"]),
  ];
  return (
    places.map((place) => valueAt(place, ["heartbeat", "lightContext"])).find((value) => value !== undefined) === true
  );
}

/** Undefined for another agent's run. */
export function sessionOf(run: Run, options: HookOptions): { key: string; room?: SharedChannel } | undefined {
  const key = run.sessionKey ?? "";
  const agentId = run.agentId ?? /^agent:([^:]+)/.exec(key)?.[1];
  const worksHere = run.workspaceDir !== undefined && path.resolve(run.workspaceDir) === options.workspace;
  const isOurs =
    agentId?.toLowerCase() === options.agentId.toLowerCase() || ((options.byWorkspace || !agentId) && worksHere);
  if (!isOurs) return undefined;
  return isShared(run) ? { key, room: { id: slackIdIn(key), withInbox: options.inboxInSharedChannels } } : { key };
}
