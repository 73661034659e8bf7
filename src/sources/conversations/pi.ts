import os from "node:os";
import path from "node:path";
import { realPath, resolvePath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { isRecord } from "../../base/text/json.ts";
import { type Fields, filesIn, readFiles } from "./jsonl.ts";
import { type Entry, idFrom, parentFrom } from "./rewinds.ts";
import {
  asCopy,
  GARBLED,
  hasPart,
  isPrompt,
  type Transcripts,
  textsOf,
  timeFrom,
  type Utterance,
  withoutTags,
} from "./transcript.ts";

/** pi names a project's folder after its path. */
const folderStart = (folder: string): string => `-${folder.replace(/[/\\:]/g, "-")}-`;

function speech({ type, message, timestamp }: Fields): Utterance[] {
  if (type !== "message") return [];
  if (!isRecord(message)) return [GARBLED];
  const [time, text] = [timeFrom(timestamp), textsOf(message.content).join("\n")];
  if (message.role === "user") return [{ role: "user", time, text: withoutTags(text, "file|skill") }];
  if (message.role !== "assistant") return [];
  if (hasPart(message.content, /^toolCall$/)) return [{ role: "work", time, text }];
  return text.trim() === "" ? [] : [{ role: "agent", time, text }];
}

/** Every entry but the header has a parent. What an extension adds has a type or a role of its own. */
function entryOf(record: Fields, forked: number): Entry | undefined {
  const { type, id, parentId } = record;
  if (type !== "session" && type !== "message" && !("parentId" in record)) return undefined;
  const said = speech(record).map((one) => (one.time < forked ? asCopy(one) : one));
  // A user who has the branch summarised on leaving it carries it along.
  const parent = type === "branch_summary" ? undefined : parentFrom(parentId);
  return { said, id: idFrom(id), parent, rewind: said.some(isPrompt) ? "to its parent" : undefined };
}

function reader(): (record: Fields) => Entry | undefined {
  let forked = 0;
  return (record) => {
    if (record.type === "session" && record.parentSession) forked = timeFrom(record.timestamp);
    return entryOf(record, forked);
  };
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
    const files = [...projects, ...moved].flatMap(filesIn);
    const belongs = ({ type, cwd, timestamp }: Fields): boolean | undefined =>
      type === "session" && typeof cwd === "string" ? isOurs(cwd, timeFrom(timestamp)) : undefined;
    return readFiles(files, { belongs, reader }, request);
  },
};
