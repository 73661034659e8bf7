import os from "node:os";
import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { isRecord, recordsIn, valueAt } from "../../base/text/json.ts";
import { composed } from "../../base/text/strings.ts";
import { type Fields, filesIn, readFiles } from "./jsonl.ts";
import { type Entry, idFrom, parentFrom } from "./rewinds.ts";
import {
  answersTo,
  asCopy,
  aside,
  GARBLED,
  hasPart,
  isPrompt,
  type Transcripts,
  textsOf,
  timeFrom,
  type Utterance,
  withoutTags,
} from "./transcript.ts";

const INJECTED = "system-reminder|local-command-[a-z]+|bash-(?:input|stdout|stderr)|ide_[a-z_]+|[a-z-]+-hook";
const BOOKKEEPING =
  /^(?:queue-operation|summary|system|attachment|file-history-snapshot|progress|last-prompt|permission-mode|mode|[a-z]+-title|api-.*|agent-.*)$/;
/** The result of a tool or a plan that was refused, with the user's words. A note for the model can follow them. */
const REFUSAL =
  /^(?:The user doesn't want to proceed with this tool use|Permission for this tool use was denied)\.[^\n]*?[Tt]he user said:\s([\s\S]*?)(?:\n\nNote: The user's next message[\s\S]*)?$/;
/** A plan that is approved for a fresh context comes as a prompt. Only its end can be the user's. */
const ON_A_PLAN = /^[\s\S]*\nUser feedback on this plan: ([\s\S]*)/;
/** What Claude Code says in the place of a user who leaves its questions. */
const CANNED = /^The user (?:wants to clarify|has indicated)/;

/** Claude Code names a project's folder after its path, and cuts a long one. */
const folderName = (folder: string): string => folder.replace(/[^A-Za-z0-9]/g, "-").slice(0, 200);

const ownWords = (content: unknown): string =>
  textsOf(content)
    .map((part) => withoutTags(part, INJECTED))
    .filter((part) => part !== "" && !part.startsWith("[Request interrupted"))
    .join("\n");

/** A command of Claude Code's own has its name first. With one plain word, as in `/model opus`, it only changes a setting. */
function commandIn(whole: string): string {
  const [name, words = ""] = ["name", "args"].map((tag) =>
    new RegExp(`<command-${tag}>([^]*?)</command-${tag}>`).exec(whole)?.[1]?.trim(),
  );
  const isSetting = /^\s*<command-name>/.test(whole) && /^[!-~]*$/.test(words);
  return isSetting || words === "" ? "" : `${name} ${words}`;
}

function typed(content: unknown, time: number): Utterance[] {
  const whole = textsOf(content).join("\n");
  const turn = (text: string): Utterance[] => [{ role: "user", time, text }];
  // A notice can go on after its tag.
  if (/^\s*<(?:task-notification|teammate-message|channel source=)/.test(whole)) return turn("");
  if (/^\s*<command-(?:name|message)>/.test(whole)) return turn(commandIn(whole));
  return whole !== "" && withoutTags(whole, "system-reminder|local-command-[a-z]+") === ""
    ? []
    : turn(ownWords(content));
}

/** `response` is what the user wrote in place of answering. */
function answersIn({ questions, answers, annotations, response }: Fields, time: number): Utterance[] {
  const asked = recordsIn(questions).map(({ question }) => String(question));
  const given = asked.map((question) =>
    [valueAt(answers, [question]), valueAt(annotations, [question, "notes"])].flat(),
  );
  return answersTo([...asked, asked.join(" ")], [...given, response], time);
}

/** What the user typed into a dialog about a tool: answers, or words that go with a refusal or a permission. */
function besideResult({ toolUseResult, permissionDecision }: Fields, content: unknown, time: number): Utterance[] {
  // A tool can print anything, and a hook can answer. Where it is recorded who decided, neither passes for the user.
  const decision = isRecord(permissionDecision) ? permissionDecision : undefined;
  if (decision && !String(decision.source).startsWith("user")) return [];
  if (isRecord(toolUseResult) && isRecord(toolUseResult.answers)) return answersIn(toolUseResult, time);
  const results = recordsIn(content).filter(({ type }) => type === "tool_result");
  const refused = results
    .filter(({ is_error }) => is_error && decision?.decision !== "accept")
    .flatMap((result) => REFUSAL.exec(ownWords(result.content))?.[1] ?? []);
  const allowed = results.some((result) => hasPart(result.content, /^tool_reference$/)) ? "" : ownWords(content);
  return [...refused, allowed].filter((text) => text !== "" && !CANNED.test(text)).map((text) => aside(time, text));
}

const isFromPerson = (record: unknown): boolean =>
  !valueAt(record, ["isMeta"]) && (valueAt(record, ["origin", "kind"]) ?? "human") === "human";

function speech(record: Fields): Utterance[] | undefined {
  const { type, message, attachment } = record;
  const time = timeFrom(record.timestamp);
  // What the user types while the agent works is stored as an attachment.
  if (isRecord(attachment) && attachment.type === "queued_command" && !record.isSidechain)
    return (attachment.commandMode ?? "prompt") === "prompt" && isFromPerson(attachment)
      ? typed(attachment.prompt, time).map((said) => ({ ...said, isAside: true }))
      : [];
  if (type !== "user" && type !== "assistant") return BOOKKEEPING.test(String(type)) ? [] : undefined;
  if (!isRecord(message) || message.content === undefined) return [GARBLED];
  // The user answers a subagent's dialogs too.
  if (hasPart(message.content, /^tool_result$/))
    return record.isMeta ? [] : besideResult(record, message.content, time);
  if (record.isSidechain || record.isCompactSummary || record.isApiErrorMessage || message.model === "<synthetic>")
    return [];
  if (record.planContent !== undefined) return typed(ON_A_PLAN.exec(ownWords(message.content))?.[1] ?? "", time);
  if (type === "user") return record.isMeta ? [] : typed(isFromPerson(record) ? message.content : "", time);
  const text = textsOf(message.content).join("\n");
  if (hasPart(message.content, /tool_use$/)) return [{ role: "work", time, text }];
  return text.trim() === "" ? [] : [{ role: "agent", time, text }];
}

/** A compaction, `/clear` and a resume may go on from an earlier entry, and take nothing back. */
function beginsAnew({ subtype, isCompactSummary, isMeta, parentUuid, message, attachment }: Fields): boolean {
  const [text = ""] = textsOf(valueAt(message, ["content"]));
  const isResume =
    valueAt(attachment, ["hookName"]) === "SessionStart:resume" || (isMeta && text.startsWith("Continue from"));
  const isClear = parentUuid === null && /^\s*<(?:local-)?command-/.test(text);
  return Boolean(subtype === "compact_boundary" || isCompactSummary || isResume || isClear);
}

/** A rewind leaves no record. The next prompt just has an earlier parent. */
function entryOf(record: Fields): Entry | undefined {
  const said = speech(record);
  if (!said) return undefined;
  const parent = beginsAnew(record) || record.isSidechain ? undefined : parentFrom(record.parentUuid);
  return {
    said: record.forkedFrom ? said.map(asCopy) : said,
    id: idFrom(record.uuid),
    parent,
    rewind: said.some(isPrompt) ? "to its parent" : undefined,
  };
}

export const claudeCode: Transcripts = {
  label: "Claude Code",
  read(request) {
    const { env, workspace, isOurs } = request;
    const projects = path.join(env.CLAUDE_CONFIG_DIR || path.join(os.homedir(), ".claude"), "projects");
    const names = [workspace, realPath(workspace)].flatMap((folder) => [folder, composed(folder)]).map(folderName);
    // Other folders can have the same name, so each session's own `cwd` decides.
    const own = listFolder(projects)
      .filter((folder) => names.some((name) => folder.startsWith(name)))
      .flatMap((folder) => filesIn(path.join(projects, folder)));
    const ofSubagents = own
      .filter((place) => path.extname(place) === "")
      .flatMap((session) => filesIn(path.join(session, "subagents")));
    const belongs = ({ cwd, timestamp }: Fields): boolean | undefined =>
      typeof cwd === "string" ? isOurs(cwd, timeFrom(timestamp)) : undefined;
    return readFiles([...own, ...ofSubagents], { belongs, reader: () => entryOf }, request);
  },
};
