import os from "node:os";
import path from "node:path";
import { realPath, resolvePath } from "../../base/files/paths.ts";
import { listFolder, listIfFolder } from "../../base/files/read.ts";
import { isRecord } from "../../base/text/json.ts";
import { type Fields, readFiles } from "./jsonl.ts";
import { hasPart, type Transcripts, textsOf, timeFrom, type Utterance, withoutTags } from "./transcript.ts";

/** pi names a project's folder after its path. */
const folderStart = (folder: string): string => `-${folder.replace(/[/\\:]/g, "-")}-`;

/** Every entry but the header has a parent. What an extension adds has a type or a role of its own. */
function speech(record: Fields): Utterance[] | undefined {
  const { type, message, timestamp } = record;
  if (type !== "message") return type === "session" || "parentId" in record ? [] : undefined;
  if (!isRecord(message)) return undefined;
  const [time, text] = [timeFrom(timestamp), textsOf(message.content).join("\n")];
  if (message.role === "user") return [{ role: "user", time, text: withoutTags(text, "file|skill") }];
  if (message.role !== "assistant") return [];
  if (hasPart(message.content, /^toolCall$/)) return [{ role: "work", time, text }];
  return text.trim() === "" ? [] : [{ role: "agent", time, text }];
}

export const pi: Transcripts = {
  label: "pi",
  read(request) {
    const { env, workspace, isOurs } = request;
    const home = resolvePath(".", env.PI_CODING_AGENT_DIR || path.join(os.homedir(), ".pi/agent"));
    const starts = [workspace, realPath(workspace)].map(folderStart);
    const projects = listFolder(path.join(home, "sessions"))
      .filter((name) => starts.some((start) => name.startsWith(start)))
      .map((name) => path.join(home, "sessions", name));
    const moved = env.PI_CODING_AGENT_SESSION_DIR ? [resolvePath(".", env.PI_CODING_AGENT_SESSION_DIR)] : [];
    const files = [...projects, ...moved].flatMap((folder) =>
      listIfFolder(folder)
        .filter((name) => name.endsWith(".jsonl"))
        .map((name) => path.join(folder, name)),
    );
    const belongs = ({ type, cwd }: Fields): boolean | undefined =>
      type === "session" && typeof cwd === "string" ? isOurs(cwd) : undefined;
    return readFiles(files, { belongs, speech }, request);
  },
};
