/** Runs inside OpenClaw's gateway: the handler.js and the plugin that `wire` writes import it. */

import fs from "node:fs";
import path from "node:path";
import { MINUTE } from "../../base/time/zone.ts";
import { recordOf } from "../delta/delta.ts";
import { expireRecords, saveRecord } from "../delta/records.ts";
import { preflight } from "../preflight.ts";
import { type SharedChannel, seenIn } from "../shared-channels.ts";
import { type HookOptions, hasLightHeartbeat, type Run, sessionOf } from "./session.ts";

export { createPlugin } from "./plugin.ts";

interface HookEvent {
  /** `command` for /new and /reset. */
  type?: string;
  sessionKey?: string;
  context: Run & { bootstrapFiles?: { name: string; path: string; content: string; missing: boolean }[] };
}

interface Snapshot {
  content: string;
  sessionId: string | undefined;
  takenAt: number;
  usedAt: number;
}

/** OpenClaw does not say that a run has `lightContext`. It only leaves out all of its own files. */
function isLight({ context }: HookEvent, key: string, { workspace = "" }: HookOptions): boolean {
  if (context.bootstrapFiles?.length !== 0) return false;
  if (key.includes(":cron:")) return fs.existsSync(path.join(workspace, "AGENTS.md"));
  return key.includes(":heartbeat") || hasLightHeartbeat(context);
}

/** OpenClaw reads its bootstrap files at every turn, and any change throws away the conversation's cache. */
export function createHandler(
  options: HookOptions,
  clock: () => number = () => Date.now(),
): (event: HookEvent) => void {
  const { payload, cacheMinutes, maxAgeMinutes } = options;
  const snapshots = new Map<string, Snapshot>();

  function take(key: string, room: SharedChannel | undefined, now: number) {
    const checked = seenIn(room, preflight(payload, now));
    const { text = "", fault, lines } = checked;
    try {
      saveRecord(payload, key, recordOf(checked));
      expireRecords(now);
    } catch {
      // Without a record no update can be worked out, so no snapshot may be held either.
      return { content: text, mayHold: false };
    }
    return {
      content: fault ? `${text}\n${lines.join("\n")}\n` : text,
      mayHold: text !== "" && checked.published !== undefined,
    };
  }

  function contentFor(key: string, room: SharedChannel | undefined, sessionId?: string): string {
    const now = clock();
    for (const [other, { takenAt, usedAt }] of snapshots) {
      if (now - usedAt >= cacheMinutes * MINUTE || now - takenAt >= maxAgeMinutes * MINUTE) snapshots.delete(other);
    }
    const held = snapshots.get(key);
    if (held && held.sessionId === sessionId) {
      held.usedAt = now;
      return held.content;
    }
    const { content, mayHold } = take(key, room, now);
    if (mayHold) snapshots.set(key, { content, sessionId, takenAt: now, usedAt: now });
    return content;
  }

  return (event) => {
    const context = { sessionKey: event.sessionKey, ...event.context };
    if (event.type === "command") return void snapshots.delete(context.sessionKey ?? "");
    const session = sessionOf(context, options);
    if (!session || !context.bootstrapFiles) return;

    const { key, room } = session;
    const content = isLight(event, key, options)
      ? [
          ...seenIn(room, preflight(payload, clock())).lines,
          ...(room ? [] : [`This run is light. If you need your boot payload, it is in ${payload}.`]),
        ].join("\n")
      : contentFor(key, room, context.sessionId);
    // Cron and subagent runs get only files that bear a standard name, whatever their path.
    const name = /:(?:cron|subagent):/.test(key) ? "AGENTS.md" : "boot-payload.md";
    context.bootstrapFiles.push({ name, path: payload, content, missing: false });
  };
}
