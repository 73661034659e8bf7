import type { Warning } from "../../base/collected.ts";
import { isRecord } from "../../base/text/json.ts";

/** Something that a person or the agent said. A tool call is `work`: what the agent said before it was not its answer. */
export interface Utterance {
  role: "user" | "agent" | "work";
  time: number;
  text: string;
  /** Set when the speaker is not known to be the agent's own user. */
  stranger?: string;
}

/** For each transcript, how far it has been read. `place` is where its last turn begins, as that may still grow. */
export type Marks = Record<string, Mark>;

export interface Mark {
  stamp: string;
  place: number;
  /** Whether it belongs to another folder or to a subagent, so that it need never be read again. */
  foreign?: true;
  warning?: string;
}

export interface ReadRequest {
  /** The names of the other agents with the same workspace. */
  neighbours: string[];
  workspace: string;
  env: Record<string, string | undefined>;
  /** Whether a session in this folder is this agent's. */
  isOurs(folder: string): boolean;
  /** A transcript that was last written before this is not read. */
  since: number;
  marks: Marks;
}

export interface Read {
  /** What is new in each transcript, in order. */
  sessions: Utterance[][];
  marks: Marks;
  warnings?: Pick<Warning, "path" | "message">[];
}

/** Reads one runtime's transcripts. */
export interface Transcripts {
  label: string;
  read(request: ReadRequest): Read | Promise<Read>;
}

export const UNKNOWN_FORMAT = "its format is not known, so it was skipped. Upgrade boot-payload.";

/** The texts of a message's content, which is a string or a list of parts. */
export function textsOf(content: unknown): string[] {
  return [content].flat().flatMap((part) => {
    if (typeof part === "string") return [part];
    const isText = isRecord(part) && !part.thought && /^(?:(?:input_|output_)?text)?$/i.test(String(part.type ?? ""));
    return isText && typeof part.text === "string" ? [part.text] : [];
  });
}

export const hasPart = (content: unknown, type: RegExp): boolean =>
  Array.isArray(content) && content.some((part) => isRecord(part) && type.test(String(part.type)));

/** Without the blocks that a runtime wraps in one of these tags. A tag that is never closed counts only at the very start. */
export function withoutTags(text: string, tags: string): string {
  const opening = `<(${tags})(?: [^<>]{0,500})?>`;
  const rest = text.replace(new RegExp(String.raw`${opening}[\s\S]*?</\1>`, "g"), "").trim();
  return new RegExp(`^${opening}`).test(rest) && text.startsWith(rest) ? "" : rest;
}

export const timeFrom = (value: unknown): number => (typeof value === "number" ? value : Date.parse(String(value)));
