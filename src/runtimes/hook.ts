/** The hooks of Claude Code, Codex and Gemini CLI. They share a protocol: JSON on stdin and stdout, and exit code 2 to block. */

import { messageOf } from "../base/errors.ts";
import { ifExists, readHead } from "../base/files/read.ts";
import { isRecord, parseJson } from "../base/text/json.ts";
import { releaseCopy } from "./claude-code/held-copy.ts";
import { catchUp, noteStart } from "./conversation.ts";
import { type Preflight, preflight } from "./preflight.ts";

export type HookJob = "status" | "payload" | "delta" | "gate" | "release";

export interface HookCall {
  payload: string;
  now: number;
  /** Whose hook this is, where that makes a difference. */
  runtime?: string;
  /** For Claude Code: the link through which it imports the payload. */
  link?: string;
  /** A gate runs beside this hook. */
  strict?: boolean;
  /** What the runtime wrote to stdin. */
  input: Partial<Record<(typeof FIELDS)[number], string>>;
}

export interface HookAnswer {
  stdout?: string;
  stderr?: string;
  exitCode?: number;
}

const FIELDS = ["hook_event_name", "session_id", "agent_id", "transcript_path", "source", "prompt"] as const;

export function parseHookInput(text: string): HookCall["input"] {
  const sent = parseJson(text.trim());
  const fields = isRecord(sent) ? FIELDS.map((name) => [name, sent[name]]) : [];
  return Object.fromEntries(fields.filter(([, value]) => typeof value === "string" && value !== ""));
}

const context = (hookEventName: string, additionalContext: string, systemMessage?: string): HookAnswer => ({
  stdout: JSON.stringify({ hookSpecificOutput: { hookEventName, additionalContext }, systemMessage }),
});

const noUpdates = (error: unknown): string =>
  `boot-payload: this conversation will not hear what changes. ${messageOf(error)}`;

/** A Codex subagent that is forked has its parent's conversation, and the payload in it. */
const isForked = ({ transcript_path: transcript }: HookCall["input"]): boolean =>
  transcript !== undefined && ifExists(() => readHead(transcript, 4096))?.includes('"forked_from_id":"') === true;

function answerStart(job: "status" | "payload", call: HookCall, checked: Preflight): HookAnswer {
  const { text, fault, lines } = checked;
  const isSubagent = call.input.hook_event_name === "SubagentStart";
  const givesPayload = job === "payload" && !(isSubagent && isForked(call.input));
  const troubles = fault ? [...lines] : [];
  try {
    if (givesPayload || !isSubagent) noteStart(call, checked, givesPayload);
  } catch (error) {
    troubles.push(noUpdates(error));
  }
  const pointer =
    job === "status" && isSubagent ? [`If you were not given your boot payload, it is in ${call.payload}.`] : [];
  // The status comes last, so that the payload stays a steady prefix.
  const told = [...(givesPayload && text ? [text] : []), ...lines, ...pointer].join("\n");
  return context(isSubagent ? "SubagentStart" : "SessionStart", told, troubles.join("\n") || undefined);
}

function answerPrompt(call: HookCall, checked: Preflight): HookAnswer {
  // The gate will throw this prompt away, and a delta with it.
  if (call.strict && checked.fault) return {};
  try {
    const delta = catchUp(call, checked);
    return delta === "" ? {} : context(call.input.hook_event_name ?? "UserPromptSubmit", delta);
  } catch (error) {
    return { stdout: JSON.stringify({ systemMessage: noUpdates(error) }) };
  }
}

export function answerHook(job: HookJob, call: HookCall): HookAnswer {
  if (job === "release") {
    if (call.link) releaseCopy(call.link, call.payload);
    return {};
  }
  const checked = preflight(call.payload, call.now);
  if (job === "gate") return checked.fault ? { stderr: `${checked.lines.join("\n")}\n`, exitCode: 2 } : {};
  return job === "delta" ? answerPrompt(call, checked) : answerStart(job, call, checked);
}
