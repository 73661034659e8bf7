import path from "node:path";

export const FEEDBACK_TYPES = [
  "draft_approved",
  "draft_rejected",
  "preference_correction",
  "behavior_correction",
  "self_correction",
  "session_close",
  "fact",
  "flag",
  "unflag",
  "withdraw",
] as const;

/** A feedback entry as it is read. `type` can be any word, as other tools write these logs too. */
export interface Entry {
  /** The workspace whose log holds it. An id is unique only there. */
  log: string;
  id: string;
  time: number | undefined;
  agent: string;
  type: string;
  summary: string;
  detail?: string;
  channel?: string;
  replaces?: string;
  supersedes?: string;
  /** The path, as its author knows it, of the note that a flag or an unflag is about, or that a correction corrects. */
  note?: string;
  /** What a fact is about, and its last day. */
  subject?: string;
  until?: string;
  /** Whether other agents see it, when that is not left to its type. */
  share?: boolean;
}

export const FEEDBACK_LOG = "memory/feedback-log.jsonl";

export const logOf = (workspace: string): string => path.join(workspace, FEEDBACK_LOG);

export const isVote = ({ type }: Pick<Entry, "type">): boolean => type === "flag" || type === "unflag";

export const statesFact = ({ type }: Pick<Entry, "type">): boolean => type === "fact";

export const isWithdrawal = ({ type }: Pick<Entry, "type">): boolean => type === "withdraw";

export const isCorrection = (entry: Entry): boolean =>
  entry.type.endsWith("correction") || entry.replaces !== undefined;

/** It says what holds, or what to do, until a later entry takes its place. */
export const isLesson = (entry: Entry): boolean => isCorrection(entry) || entry.type === "draft_rejected";

/** Whether old wording is specific enough to be marked wherever it stands. A CJK character counts as three letters. */
export function isSpecific(wording: string): boolean {
  const letters = wording.match(/[\p{L}\p{N}]/gu)?.length ?? 0;
  const dense = wording.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu)?.length ?? 0;
  return letters + 2 * dense >= (/\s|\d/.test(wording.trim()) ? 7 : 12);
}

/** It stands beside its note, and not in Feedback. In another tool's log, `note` can be an entry's whole text. */
export const isOnlyVote = (entry: Entry): boolean =>
  isVote(entry) && entry.note !== undefined && entry.note !== entry.summary;
