/** Our entries among the hooks of Claude Code, Codex and Gemini CLI, which all write them alike. */

import { gonePath, selfCommand } from "../base/files/install.ts";
import { isRecord, valueAt } from "../base/text/json.ts";
import { shellCommand, shellWords } from "../base/text/shell.ts";
import type { Agent } from "../config/schema.ts";
import type { HookJob } from "./hook.ts";
import type { Change } from "./runtime.ts";
import { listAt, works } from "./settings.ts";

interface HookExtras {
  /** More flags for our command. */
  flags?: string[];
  matcher?: string;
  /** More fields beside the command. */
  fields?: object;
}

/** A hook of ours for an event. It names the payload, not the config, so that it starts fast. */
export function hook(file: string, event: string, job: HookJob, agent: Agent, extras: HookExtras = {}): Change {
  const { flags = [], matcher, fields } = extras;
  const command = shellCommand([...selfCommand("boot-payload-hook"), "hook", job, "--payload", agent.output, ...flags]);
  const group = { ...(matcher && { matcher }), hooks: [{ type: "command", command, ...fields }] };
  return { kind: "hook", file, event, job, group };
}

export const gate = (file: string, event: string, agent: Agent, strict: boolean): Change =>
  strict ? hook(file, event, "gate", agent) : { kind: "hook", file, event, job: "gate" };

/** The two hooks before a prompt. */
export const promptHooks = (
  file: string,
  event: string,
  agent: Agent,
  strict: boolean,
  flags: string[] = [],
): Change[] => [
  hook(file, event, "delta", agent, { flags: strict ? [...flags, "--strict"] : flags }),
  gate(file, event, agent, strict),
];

export interface WiredHook {
  /** The positions of its group among the event's, and of itself in the group. */
  at: [group: number, hook: number];
  alone: boolean;
  matcher: string;
  fields: Record<string, unknown>;
  /** Its command: node, our script, `hook`, the job, `--payload`, the file and any more flags. */
  words: string[];
}

export function findHook(settings: unknown, event: string, job: HookJob): WiredHook | undefined {
  const ours = new RegExp(String.raw`boot-payload\S* hook ${job} --payload `);
  for (const [index, group] of listAt(settings, ["hooks", event]).entries()) {
    const hooks = listAt(group, ["hooks"]);
    for (const [position, fields] of hooks.entries()) {
      if (!isRecord(fields) || !ours.test(String(fields.command))) continue;
      const matcher = String(valueAt(group, ["matcher"]) ?? "");
      return {
        at: [index, position],
        alone: hooks.length === 1,
        matcher,
        fields,
        words: shellWords(String(fields.command)),
      };
    }
  }
  return undefined;
}

/** Why a hook cannot start. */
export function brokenHook(hook: WiredHook | undefined): string | undefined {
  const missing = hook && gonePath(hook.words.slice(0, 2));
  return missing && `Its hook starts ${missing}, which is gone.`;
}

export const payloadOf = ({ words }: WiredHook): string | undefined => words[words.indexOf("--payload") + 1];

export const TOLD_BY_HOOK = works("A hook tells it before each prompt.");
