import os from "node:os";
import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import { listFolder, listIfFolder, readText } from "../../base/files/read.ts";
import { sha256 } from "../../base/hash.ts";
import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import { type Fields, readFiles } from "./jsonl.ts";
import { type Transcripts, textsOf, timeFrom, type Utterance, withoutTags } from "./transcript.ts";

const FILES_FOLLOW = "--- Content from referenced files ---";

function speech(record: Fields): Utterance[] | undefined {
  const { type, content, displayContent, toolCalls, $set } = record;
  if (isRecord($set))
    return (Array.isArray($set.messages) ? $set.messages : [])
      .filter(isRecord)
      .flatMap((message) => speech(message) ?? []);
  if (typeof record.sessionId === "string" || "$rewindTo" in record || /^(?:info|error|warning)$/.test(String(type)))
    return [];
  if (type !== "user" && type !== "gemini") return undefined;
  const time = timeFrom(record.timestamp);
  const [said = ""] = textsOf(displayContent ?? content)
    .join("")
    .split(FILES_FOLLOW, 1);
  const text = withoutTags(said, "session_context|hook_context|state_snapshot");
  if (type === "gemini" && Array.isArray(toolCalls) && toolCalls.length > 0) return [{ role: "work", time, text }];
  const isToolResult = Array.isArray(content) && content.some((part) => valueAt(part, ["functionResponse"]));
  const isInjected = said !== "" && (text === "" || text.startsWith("System: Please continue"));
  if (isToolResult || isInjected || (type === "gemini" && text === "")) return [];
  return [{ role: type === "user" ? "user" : "agent", time, text }];
}

/** Stands for an answer that a compression wrote down again. */
const REPLAYED = "\0replayed";
const SAME_MOMENT_MS = 50;

/** An answer that was really given is a string, and has its thoughts beside it. */
function speechOrReplay(record: Fields): Utterance[] | undefined {
  const isReplayed =
    record.type === "gemini" && Array.isArray(record.content) && !("thoughts" in record || "toolCalls" in record);
  return isReplayed ? [{ role: "work", time: timeFrom(record.timestamp), text: REPLAYED }] : speech(record);
}

/** A compression writes its summary and the turns that it keeps as new lines, all dated to that moment. */
function withoutReplays(said: Utterance[]): Utterance[] {
  const moments = [...new Set(said.filter(({ text }) => text === REPLAYED).map(({ time }) => time))];
  return said.filter(({ time }) => !moments.some((moment) => Math.abs(time - moment) <= SAME_MOMENT_MS));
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
    const folders = listFolder(path.join(home, "tmp")).filter((name) => {
      const isProject = listIfFolder(path.join(home, "tmp", name)).includes(".project_root");
      const root = isProject ? readText(path.join(home, "tmp", name, ".project_root"))?.trim() : registered.get(name);
      return root === undefined ? hashes.includes(name) : isOurs(root);
    });
    const files = folders.flatMap((folder) => {
      const chats = path.join(home, "tmp", folder, "chats");
      return listFolder(chats)
        .filter((name) => /\.jsonl?$/.test(name))
        .map((name) => path.join(chats, name));
    });
    const read = readFiles(files, { belongs: ({ kind }) => kind !== "subagent", speech: speechOrReplay }, request);
    return { ...read, sessions: read.sessions.map(withoutReplays) };
  },
};
