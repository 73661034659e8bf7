/** Keeps track of what a conversation has in its context, through its starts, resumes and prompts. */

import fs from "node:fs";
import { readBytes } from "../base/files/read.ts";
import { digest } from "../base/hash.ts";
import { HOUR } from "../base/time/zone.ts";
import { isSharedSession, slackIdIn } from "../sources/conversations/openclaw-key.ts";
import { copyInTranscript, holdCopy, releaseCopy } from "./claude-code/held-copy.ts";
import { deltaFor, type Listener, noRecordOf, recordOf } from "./delta/delta.ts";
import { type ConversationRecord, expireRecords, readRecord, saveRecord } from "./delta/records.ts";
import type { HookCall } from "./hook.ts";
import { LIMITS } from "./limits.ts";
import type { Preflight } from "./preflight.ts";
import { seenIn } from "./shared-channels.ts";

/** The names under which a conversation's record may lie. In Gemini CLI's terminal, the id changes after the start. */
function namesOf({ input, runtime }: HookCall): string[] {
  const { session_id: session, agent_id: subagent, transcript_path: transcript } = input;
  const names = [session && `${session} ${subagent ?? ""}`, (runtime === "gemini" || !session) && transcript];
  return names.filter((name) => typeof name === "string");
}

function findRecord(payload: string, names: string[]): ConversationRecord | undefined {
  for (const name of names) {
    const record = readRecord(payload, name);
    if (record) return record;
  }
  return undefined;
}

/** Gemini CLI reads the payload once for each process, and keeps it through /clear. */
function geminiStart(call: HookCall, checked: Preflight): ConversationRecord {
  const processNames = [`gemini ${process.ppid}`, "gemini"];
  const first = call.input.source === "clear" ? findRecord(call.payload, processNames) : undefined;
  if (first) return first;
  const record = recordOf(checked);
  for (const name of processNames) saveRecord(call.payload, name, record);
  // A resumed conversation still has its updates, and they may be out of date by now.
  return { ...record, ...findRecord(call.payload, namesOf(call)), given: record.given };
}

/** Claude Code reads the payload after this hook. A resumed conversation is shown the copy that it has already. */
function claudeStart(call: HookCall, checked: Preflight): ConversationRecord {
  const { link, payload, input } = call;
  const held = link && releaseCopy(link, payload);
  // A fork has a new id, and its parent's copy. So the record of each payload is also kept under its text.
  const nameOfCopy = (text: string): string => `copy ${digest(text.trim())}`;
  const recordOfCopy = (text: string): ConversationRecord => readRecord(payload, nameOfCopy(text)) ?? recordOf();
  // A compaction may have read the copy that was held for another conversation.
  if (input.source === "compact" && held) return recordOfCopy(held);
  const isResumed = input.source === "resume" || input.source === "fork";
  const copy = isResumed && link && input.transcript_path && copyInTranscript(input.transcript_path, link);
  if (link && copy) holdCopy(link, copy);
  const record = (isResumed && findRecord(payload, namesOf(call))) || (copy ? recordOfCopy(copy) : recordOf(checked));
  if (!isResumed && checked.text) saveRecord(payload, nameOfCopy(checked.text), record);
  return record;
}

/** Notes which payload a conversation starts with. `isGiven` says that this hook hands it over itself. */
export function noteStart(call: HookCall, checked: Preflight, isGiven: boolean): void {
  const names = namesOf(call);
  if (names.length === 0) return;
  const start = call.runtime === "gemini" ? geminiStart : claudeStart;
  const record = isGiven ? recordOf(checked) : start(call, checked);
  for (const name of names) saveRecord(call.payload, name, record);
  expireRecords(call.now);
}

/**
 * Gemini CLI's manual says that a hook's text lasts for one turn, but version 0.72 keeps it until /compress.
 * Its transcript shows which is true.
 */
function standsInTranscript(transcript: string | undefined, marks: string[]): boolean {
  const bytes = (transcript && readBytes(transcript)) || Buffer.alloc(0);
  const sinceSummary = bytes.subarray(Math.max(0, bytes.lastIndexOf("<state_snapshot>")));
  return marks.every((mark) => sinceSummary.includes(mark));
}

/** Whether a conversation began well before the payload last changed. */
function isOlderThanPayload({ input, payload }: HookCall): boolean {
  const statsOf = (file = ""): fs.Stats | undefined => fs.statSync(file, { throwIfNoEntry: false });
  const began = statsOf(input.transcript_path)?.birthtimeMs;
  return began !== undefined && began > 0 && began + HOUR < (statsOf(payload)?.mtimeMs ?? 0);
}

/** What to tell a conversation before a prompt, which may be nothing. */
export function catchUp(call: HookCall, checked: Preflight): string {
  const { payload, input, now } = call;
  const names = namesOf(call);
  if (names[0] === undefined) return "";
  const isGemini = input.hook_event_name === "BeforeAgent";
  const session = input.session_id ?? "";
  const isShared = isSharedSession(session);
  const seen = seenIn(isShared ? { id: slackIdIn(session) } : undefined, checked);
  const listener: Listener = {
    cap: LIMITS.updateBytes[isGemini ? "large" : "small"],
    prompt: input.prompt?.replace(/^<hook_context>[\s\S]*?<\/hook_context>/, ""),
    remembers: isGemini ? (marks) => standsInTranscript(input.transcript_path, marks) : undefined,
    isShared,
  };
  const found = findRecord(payload, names);
  const { delta, record } = deltaFor(found ?? recordOf(seen), seen, listener);
  saveRecord(payload, names[0], record);
  if (!found || delta !== "") expireRecords(now);
  return found || isShared || !isOlderThanPayload(call) ? delta : [...checked.lines, noRecordOf(payload)].join("\n");
}
