import os from "node:os";
import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import { listFolder, listIfFolder, readText } from "../../base/files/read.ts";
import { sha256 } from "../../base/hash.ts";
import { isRecord, parseJson, recordsIn, valueAt } from "../../base/text/json.ts";
import { type Fields, filesIn, readFiles } from "./jsonl.ts";
import { type Entry, idFrom } from "./rewinds.ts";
import { answersTo, aside, type Transcripts, textsOf, timeFrom, type Utterance, withoutTags } from "./transcript.ts";

const FILES_FOLLOW = "--- Content from referenced files ---";
/** What Gemini CLI says in the user's place: the output of a `!` command, what is open in the editor, and its own notices. */
const INJECTED =
  /^(?:I ran the following shell command:\n|Here is (?:a summary of changes in )?the user's editor context|User has manually exited Plan Mode|System: Please continue)/;
const PLAN_REFUSED = /^Plan rejected\. User feedback: ([\s\S]*?)(?:\n\nThe plan is stored at: [\s\S]*)?$/;
/** What the user types while the agent works. */
const STEERING = /^User steering update:\n<user_input>\n([\s\S]*)\n<\/user_input>/;

/** What the user typed into the dialog of a tool. */
function asidesIn({ name, args, result, timestamp }: Fields, asked: number): Utterance[] {
  const output = String(valueAt(result, [0, "functionResponse", "response", "output"]));
  const time = timeFrom(timestamp) || asked;
  if (name === "exit_plan_mode") return (PLAN_REFUSED.exec(output)?.slice(1) ?? []).map((text) => aside(time, text));
  if (name !== "ask_user") return [];
  const questions = recordsIn(valueAt(args, ["questions"])).map(({ question }) => question);
  const given = parseJson(output);
  const answers = questions.map((_, place) => valueAt(given, ["answers", place]));
  return answersTo(questions, answers, time);
}

function speech(record: Fields): Utterance[] | undefined {
  const { type, content, displayContent, toolCalls, $set } = record;
  if (isRecord($set)) return recordsIn($set.messages).flatMap((message) => speech(message) ?? []);
  if (typeof record.sessionId === "string" || /^(?:info|error|warning)$/.test(String(type))) return [];
  if (type !== "user" && type !== "gemini") return undefined;
  const time = timeFrom(record.timestamp);
  const [said = ""] = textsOf(displayContent ?? content)
    .join("")
    .split(FILES_FOLLOW, 1);
  const text = withoutTags(said, "session_context|hook_context|state_snapshot");
  const calls = type === "gemini" ? recordsIn(toolCalls) : [];
  if (calls.length > 0) return [{ role: "work", time, text }, ...calls.flatMap((call) => asidesIn(call, time))];
  const steering = type === "user" ? STEERING.exec(text)?.[1] : undefined;
  if (steering) return [aside(time, steering)];
  const isToolResult = Array.isArray(content) && content.some((part) => valueAt(part, ["functionResponse"]));
  const isInjected = said !== "" && (text === "" || INJECTED.test(text));
  if (isToolResult || isInjected || (type === "gemini" && text === "")) return [];
  return [{ role: type === "user" ? "user" : "agent", time, text }];
}

const SAME_MOMENT_MS = 50;

/** A compression, and loading a saved chat, write old turns down again: with new ids, and all dated to that moment. */
function reader(): (record: Fields) => Entry | undefined {
  /** The id under which a prompt was last really said, by its words and by the id of each copy. */
  const originals = new Map<string | undefined, string>();
  const seen = new Set<unknown>();
  let unanswered: Entry[] = [];
  let [previous, lastTime]: [Entry | undefined, number] = [undefined, Number.NaN];

  /** An answer that was really given is a string, and has its thoughts beside it. */
  function isReplayed(record: Fields, time: number): boolean {
    const isNewList = Array.isArray(record.content) && !record.toolCalls && !(record.id && seen.has(record.id));
    return isNewList && (!("thoughts" in record) || time - lastTime <= SAME_MOMENT_MS);
  }

  /** The answer shows whether the prompts before it were copies. */
  function settlePrompts(replayedAt: number | undefined): void {
    for (const entry of unanswered) {
      const [prompt] = entry.said;
      if (!prompt) continue;
      if (Number(replayedAt) - prompt.time <= SAME_MOMENT_MS) {
        originals.set(entry.id, originals.get(prompt.text) ?? "");
        entry.said = [];
      } else originals.set(prompt.text, entry.id ?? "");
    }
    unanswered = [];
  }

  function entryOf(record: Fields, time: number): Entry | undefined {
    const { type, $rewindTo } = record;
    if (typeof $rewindTo === "string") return { said: [], rewind: { to: originals.get($rewindTo) ?? $rewindTo } };
    // A prompt whose request fails is rewound too, and the user did not take that back.
    if (type === "error" && previous) previous.rewind = undefined;
    const isCopy = type === "gemini" && isReplayed(record, time);
    if (type === "gemini") settlePrompts(isCopy ? time : undefined);
    const said = isCopy ? [] : speech(record);
    const entry = said && { said, id: idFrom(record.id) };
    if (entry && type === "user") unanswered.push(entry);
    return entry;
  }

  return (record) => {
    const time = timeFrom(record.timestamp);
    const entry = entryOf(record, time);
    seen.add(record.id);
    if (!record.$set) [previous, lastTime] = [entry, time];
    return entry;
  };
}

export const gemini: Transcripts = {
  label: "Gemini CLI",
  read(request) {
    const { env, workspace, isOurs } = request;
    const home = path.join(env.GEMINI_CLI_HOME || os.homedir(), ".gemini");
    const registry = valueAt(parseJson(readText(path.join(home, "projects.json")) ?? ""), ["projects"]);
    const registered = new Map(
      Object.entries(isRecord(registry) ? registry : {}).map(([folder, name]) => [name, folder]),
    );
    const hashes = [workspace, realPath(workspace)].map(sha256);
    // A project's folder names its root in a file. Earlier versions named the folder by the root's hash.
    function rootOf(name: string): string | undefined {
      const isProject = listIfFolder(path.join(home, "tmp", name)).includes(".project_root");
      const root = isProject ? readText(path.join(home, "tmp", name, ".project_root"))?.trim() : registered.get(name);
      return root ?? (hashes.includes(name) ? workspace : undefined);
    }
    const roots = new Map<string, string>();
    for (const name of listFolder(path.join(home, "tmp"))) {
      const root = rootOf(name);
      // Not even a session that has yet to begin there would be ours.
      if (root === undefined || !isOurs(root, Number.MAX_VALUE)) continue;
      for (const file of filesIn(path.join(home, "tmp", name, "chats"))) roots.set(file, root);
    }
    const belongs = ({ kind, startTime }: Fields, file: string): boolean =>
      kind !== "subagent" && isOurs(roots.get(file) as string, timeFrom(startTime));
    return readFiles([...roots.keys()], { belongs, reader }, request);
  },
};
