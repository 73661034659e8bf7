import type { Warning } from "../../base/collected.ts";
import { isRecord, recordsIn } from "../../base/text/json.ts";

/** Something that a person or the agent said. A tool call is `work`: what the agent said before it was not its answer. */
export interface Utterance {
  role: "user" | "agent" | "work";
  time: number;
  text: string;
  /** Set when the speaker is not known to be the agent's own user. */
  stranger?: string;
  /** The user said it within a turn: in refusing or allowing a step, or in answer to `question`. */
  isAside?: true;
  question?: string;
  /** A fork has copied it from its parent. The words were said between `time` and this. */
  saidBy?: number;
}

/** What a transcript holds, or the part of it that is new. */
export interface Session {
  said: Utterance[];
  /** What was said, and then rewound. */
  takenBack?: Utterance[];
  /** Where a rewind deletes: the name of its mark. `said` is then all of it, and a turn that it has lost was taken back. */
  replaces?: string;
}

/** For each transcript, how far it has been read. `place` is where its last turn begins, as that may still grow. */
export type Marks = Record<string, Mark>;

export interface Mark {
  stamp: string;
  place: number;
  /** Whether it belongs to another folder or to a subagent, so that it need never be read again. */
  foreign?: true;
  warning?: string;
  /** The timestamps of its turns, if its session `replaces` it. */
  turns?: string[];
}

export interface ReadRequest {
  /** The names of the other agents with the same workspace. */
  neighbours: string[];
  workspace: string;
  env: Record<string, string | undefined>;
  /** Whether a session that began in this folder, at this time, is this agent's. */
  isOurs(folder: string, began: number): boolean;
  /** A transcript that was last written before this is not read. */
  since: number;
  marks: Marks;
}

export interface Read {
  sessions: Session[];
  marks: Marks;
  warnings: Pick<Warning, "path" | "message">[];
}

/** Reads one runtime's transcripts. */
export interface Transcripts {
  label: string;
  read(request: ReadRequest): Read | Promise<Read>;
}

export const UNKNOWN_FORMAT = "its format is not known, so it was skipped. Upgrade boot-payload.";

/** A turn with no words of a person's. It keeps the answer to it from passing for one to the turn before. */
export const emptyTurn = (time: number): Utterance => ({ role: "user", time, text: "" });

/** A message whose form is not known. Like one whose time cannot be read, it is skipped with a warning. */
export const GARBLED: Utterance = { role: "work", time: Number.NaN, text: "" };

export const aside = (time: number, text: string): Utterance => ({ role: "user", time, text, isAside: true });

/** For a fork that keeps the time of what it copies. */
export const asCopy = (said: Utterance): Utterance => ({ ...said, saidBy: said.time });

export const isCopy = ({ saidBy }: Utterance): boolean => saidBy !== undefined;

export const startsTurn = ({ role, isAside }: Utterance): boolean => role === "user" && !isAside;

/** It starts a turn, and has words of a person's. */
export const isPrompt = (said: Utterance): boolean => startsTurn(said) && said.text !== "";

/** An agent does not answer unasked, so its user's words must be somewhere that we do not look. */
export const isOneSided = (said: Utterance[]): boolean =>
  said.some(({ role }) => role === "agent") && !said.some((one) => startsTurn(one) || (one.text !== "" && one.isAside));

/** The answers to a form of questions. Each is a string or a list of them, and they stay in order though given at once. */
export function answersTo(questions: unknown[], answers: unknown[], time: number): Utterance[] {
  return questions.flatMap((question, place) => {
    const text = textsOf(answers[place]).filter(Boolean).join("; ");
    return text === "" ? [] : [{ ...aside(time + 2 * place, text), question: textsOf(question)[0] }];
  });
}

/** The texts of a message's content, which is a string or a list of parts. */
export function textsOf(content: unknown): string[] {
  return [content].flat().flatMap((part) => {
    if (typeof part === "string") return [part];
    const isText = isRecord(part) && !part.thought && /^(?:(?:input_|output_)?text)?$/i.test(String(part.type ?? ""));
    return isText && typeof part.text === "string" ? [part.text] : [];
  });
}

export const hasPart = (content: unknown, type: RegExp): boolean =>
  recordsIn(content).some((part) => type.test(String(part.type)));

/** Without the blocks that a runtime wraps in one of these tags. A tag that is never closed counts only at the very start. */
export function withoutTags(text: string, tags: string): string {
  const opening = `<(${tags})(?: [^<>]{0,500})?>`;
  const rest = text.replace(new RegExp(String.raw`${opening}[\s\S]*?</\1>`, "g"), "").trim();
  return new RegExp(`^${opening}`).test(rest) && text.startsWith(rest) ? "" : rest;
}

export const timeFrom = (value: unknown): number => (typeof value === "number" ? value : Date.parse(String(value)));
