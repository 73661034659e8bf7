import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ifExists, listFolder } from "../../base/files/read.ts";
import { groupBy } from "../../base/maps.ts";
import { isRecord, parseJson, recordsIn, valueAt } from "../../base/text/json.ts";
import { compareText } from "../../base/text/strings.ts";
import { type Fields, readFiles } from "./jsonl.ts";
import type { Entry } from "./rewinds.ts";
import {
  answersTo,
  aside,
  startsTurn,
  type Transcripts,
  textsOf,
  timeFrom,
  UNKNOWN_FORMAT,
  type Utterance,
  withoutTags,
} from "./transcript.ts";

/** An editor or the desktop app puts its open files before this line. */
const REQUEST = /^## My request(?: for Codex)?:/m;
/** Answers to questions that the agent asked without waiting. */
const LATE_ANSWERS = /^\s*<send_user_message_question_reply>([\s\S]*)<\//;
const ROLES: Record<string, Utterance["role"]> = {
  UserMessage: "user",
  user_message: "user",
  AgentMessage: "agent",
  agent_message: "agent",
};
/** A fork has written its copies within this time. */
const COPYING_MS = 1000;
/** A rollout's name has its thread's id and, after a rewind, an id of its own. Ids sort by time. */
const ROLLOUT = /([\da-f-]{36})(?:_([\da-f-]{36}))?\.jsonl/;

/** A goal is written down again with each change of its state. One that is set within a turn is the agent's. */
function goalIn({ goal, turnId, turn_id }: Fields, time: number): Utterance[] {
  const [objective, created] = [valueAt(goal, ["objective"]), valueAt(goal, ["createdAt"])];
  if (typeof objective !== "string" || turnId || turn_id) return [];
  return [aside(typeof created === "number" ? created * 1000 : time, `/goal ${objective}`)];
}

function requestIn(text: string): string {
  const heading = REQUEST.exec(text);
  return heading ? text.slice(heading.index + heading[0].length) : text;
}

/** Only events are read. The other records repeat them, among all that Codex injects. */
function speech(event: Fields, time: number): Utterance[] {
  // Earlier versions put the message in the event itself.
  const item = isRecord(event.item) ? event.item : event;
  // What the agent says in a turn that nobody prompted is no answer to the turn before.
  if (event.type === "task_complete") return [aside(time, "")];
  if (event.type === "thread_goal_updated") return goalIn(event, time);
  const role = event.type === "item_started" ? undefined : ROLES[String(item.type)];
  if (!role) return [];
  const own = requestIn(textsOf(item.content ?? item.message ?? item.text).join("\n"));
  const late = role === "user" && LATE_ANSWERS.exec(own)?.[1];
  const replies = late ? recordsIn(parseJson(late)) : [];
  if (replies.length > 0)
    return answersTo(
      replies.map(({ question }) => question),
      replies.map(({ answer }) => answer),
      time,
    );
  const text = withoutTags(
    own,
    "environment_context|user_instructions|turn_aborted|subagent_notification|hook_prompt|heartbeat",
  );
  return text === "" && role !== "user" ? [] : [{ role: item.phase === "commentary" ? "work" : role, time, text }];
}

function answersIn(output: unknown, call: Fields, time: number): Utterance[] {
  const asked = recordsIn(valueAt(parseJson(String(call.arguments)), ["questions"])).filter((one) => !one.isSecret);
  const given = parseJson(textsOf(output).join(""));
  const answerTo = ({ id }: Fields): string[] =>
    textsOf(valueAt(given, ["answers", String(id), "answers"])).map((answer) => answer.replace(/^user_note: /, ""));
  return answersTo(
    asked.map(({ question }) => question),
    asked.map(answerTo),
    time,
  );
}

/** An id of version 7 starts with the time at which it was made. */
function timeInId(id: unknown): number | undefined {
  const [, high, low] = /^([\da-f]{8})-([\da-f]{4})-7/.exec(String(id)) ?? [];
  return high === undefined ? undefined : Number.parseInt(`${high}${low}`, 16);
}

class RolloutReader {
  private readonly questions = new Map<unknown, Fields>();
  private thread: unknown;
  private firstOrdinal: number | undefined;
  private fork: { time: number; parentStart: number } | undefined;
  private turnStart: number | undefined;
  private hasSpeech = false;

  entryOf({ type, payload, timestamp, ordinal }: Fields): Entry | undefined {
    if (!isRecord(payload)) return undefined;
    const [time, id] = [timeFrom(timestamp), typeof ordinal === "number" ? String(ordinal) : undefined];
    this.follow(type, payload, time);
    // A rewind starts a new file, numbered on from where it went back to. Earlier versions add an event.
    if (type === "session_meta" && typeof ordinal === "number") {
      // A fork's numbers start where its parent's end, and it can go back to before that.
      const to = String(Math.max(ordinal, this.firstOrdinal ?? ordinal));
      this.firstOrdinal = Math.min(ordinal, this.firstOrdinal ?? ordinal);
      return { said: [], id, rewind: { to } };
    }
    if (payload.type === "thread_rolled_back") return { said: [], rewind: { turns: Number(payload.num_turns) } };
    const said = type === "event_msg" ? speech(payload, time) : this.inResponse(payload, time);
    this.hasSpeech ||= said.some((one) => startsTurn(one) || one.text !== "");
    return { said: said.map((one) => this.dated(one)), id };
  }

  private follow(type: unknown, payload: Fields, time: number): void {
    if (type === "session_meta") {
      this.thread ??= payload.id;
      // The copies begin with the headers of the fork's ancestors.
      const isAncestor = payload.id !== this.thread;
      const start = isAncestor ? timeFrom(payload.timestamp) : timeInId(payload.forked_from_id);
      if (isAncestor || (payload.forked_from_id && !payload.history_base))
        this.fork = { time: this.fork?.time ?? time, parentStart: start || time };
    }
    if (payload.type === "task_started" || type === "turn_context") {
      const started = typeof payload.started_at === "number" ? payload.started_at * 1000 : undefined;
      this.turnStart = timeInId(payload.turn_id) ?? started ?? (type === "turn_context" ? this.turnStart : undefined);
    }
    if (payload.type === "function_call" && payload.name === "request_user_input")
      this.questions.set(payload.call_id, payload);
  }

  private inResponse(payload: Fields, time: number): Utterance[] {
    const call = payload.type === "function_call_output" && this.questions.get(payload.call_id);
    if (call) return answersIn(payload.output, call, time);
    // An answer with no event before it shows that the events are not those that we know.
    return payload.role === "assistant" && !this.hasSpeech ? [{ role: "agent", time, text: "" }] : [];
  }

  /** Earlier versions copy the parent's records into a fork, all with the time of the fork. */
  private dated(said: Utterance): Utterance {
    const { fork, turnStart } = this;
    if (!fork) return said;
    const isCopy = turnStart === undefined ? said.time < fork.time + COPYING_MS : turnStart < fork.time - COPYING_MS;
    if (!isCopy) return said;
    // The copies keep their order.
    return { ...said, time: (turnStart ?? fork.parentStart) + (said.time - fork.time), saidBy: said.time };
  }
}

/** The files of each thread. While one is being compressed, it is there twice. */
function partsOf(files: string[]): string[][] {
  const all = new Set(files);
  const parts = files
    .filter((file) => !(file.endsWith(".zst") && all.has(file.slice(0, -".zst".length))))
    .map((file) => {
      const [, thread = file, own = ""] = ROLLOUT.exec(path.basename(file)) ?? [];
      return { file, thread, own };
    })
    .sort((a, b) => compareText(a.own, b.own));
  return [...groupBy(parts, ({ thread }) => thread).values()].map((own) => own.map(({ file }) => file));
}

export const codex: Transcripts = {
  label: "Codex",
  read(request) {
    const home = request.env.CODEX_HOME || path.join(os.homedir(), ".codex");
    const files = ["sessions", "archived_sessions"].flatMap((folder) => {
      const names =
        ifExists(() => fs.readdirSync(path.join(home, folder), { recursive: true, encoding: "utf8" })) ?? [];
      return names.sort().map((name) => path.join(home, folder, name));
    });
    const atHome = listFolder(home);
    const database = atHome.find((name) => /^thread_history.*\.sqlite$/.test(name));
    if (database && files.length === 0 && !atHome.includes("sessions"))
      return { sessions: [], marks: {}, warnings: [{ path: path.join(home, database), message: UNKNOWN_FORMAT }] };

    function belongs({ type, payload, timestamp }: Fields): boolean | undefined {
      const cwd = valueAt(payload, ["cwd"]);
      if (typeof cwd !== "string" || (type !== "session_meta" && type !== "turn_context")) return undefined;
      const isSubagent = isRecord(valueAt(payload, ["source"])) || valueAt(payload, ["thread_source"]) === "subagent";
      return !isSubagent && request.isOurs(cwd, timeFrom(timestamp));
    }
    function reader(): (record: Fields) => Entry | undefined {
      const rollout = new RolloutReader();
      return (record) => rollout.entryOf(record);
    }
    return readFiles(files, { belongs, reader, partsOf }, request);
  },
};
