/** Which of a payload's lines a conversation has not been told. */

import { hasMark } from "../../payload/corrections/mark-start.ts";
import type { LinePart } from "../../payload/manifest.ts";
import type { Published } from "../published.ts";
import { hashOf } from "./keys.ts";

/** The hash of each line's words, by the hash of its id. */
export type KnownLines = Record<string, string>;

export interface NewLine {
  part: LinePart;
  /** The conversation has it in other words. */
  isChanged: boolean;
  /** For an event: the time that the conversation was told. */
  wasAt?: string;
}

/** Beyond this, a conversation that never ends forgets its oldest messages. */
const MOST_LINES = 20_000;

/** Knows a prompt again when it comes back under Conversations, whatever became of its punctuation. */
export const promptKey = (text: string): string => hashOf(text.replace(/[^\p{L}\p{N}]+/gu, "").slice(0, 100));

/** Such a line says how things stand, and not what was said. One that goes and comes back is news. */
export const showsState = ({ kind, medium }: LinePart): boolean =>
  kind === "message" ? medium === "inbox" : kind !== "feedback";

export const hashesOf = (lines: LinePart[], payload: Published): KnownLines =>
  Object.fromEntries(lines.map((part) => [hashOf(part.id), hashOf(part.gist ?? payload.wordsOf(part))]));

/** What was said stays known when it leaves the payload, unless it was deleted. */
export function saidAfter(before: KnownLines, current: KnownLines, deleted: string[]): KnownLines {
  const earlier = Object.entries(before).filter(([key]) => !(key in current) && !deleted.includes(key));
  return { ...Object.fromEntries(earlier.slice(-MOST_LINES)), ...current };
}

/** `prompts` are the keys of the conversation's own, and `since` is the start of the day on which it was last told. */
export function newLines(
  lines: LinePart[],
  payload: Published,
  known: KnownLines,
  prompts: string[],
  since: number,
): NewLine[] {
  const isPrompt = (part: LinePart): boolean =>
    part.kind === "message" && part.medium === "conversation" && prompts.includes(promptKey(payload.wordsOf(part)));
  const ownTurns = new Set(lines.filter(isPrompt).map(({ id }) => id));
  return lines.flatMap((part) => {
    const [words, told] = [payload.wordsOf(part), known[hashOf(part.id)]];
    const isOwn = ownTurns.has(part.parent ?? part.id);
    // Earlier is chosen anew each day. Only what came and went while the conversation was idle is news.
    const isOld = part.section === "Earlier" && (part.time ?? 0) < since;
    const isOnlyShorter = part.isExcerpt && told !== undefined && !showsState(part);
    if (told === hashOf(part.gist ?? words) || ((isOwn || isOld || isOnlyShorter) && !hasMark(words))) return [];
    return [{ part, isChanged: told !== undefined && !showsState(part) }];
  });
}
