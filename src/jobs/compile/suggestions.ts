/** The list of each agent's suggestions, for a person. Compiles and reviews write it, and `status` reads it. */

import fs from "node:fs";
import path from "node:path";
import type { Collected } from "../../base/collected.ts";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { iso } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import type { Payload } from "../../payload/assemble.ts";
import { idOf, type Suggestion, sentenceAround, speakerOf } from "../../payload/suggestions/suggestion.ts";
import { timeOf } from "../../sources/archive/post.ts";
import { deleteModelSuggestion } from "../../sources/suggestions/store.ts";

export interface ListedSuggestion {
  id: string;
  /** The note, and its words that may be out of date, with their sentence. */
  path: string;
  old: string;
  sentence: string;
  /** The later words, with who said them where, and when. */
  quote: string;
  from: string;
  at: string;
  /** What `--accept` would log. */
  summary: string;
  by: "model" | "values";
}

/** A sentence of the suggestion's message. */
const saidIn = ({ message, quote }: Suggestion): string => sentenceAround(message.said, quote);

export function listed(suggestion: Suggestion, { label }: Clean): ListedSuggestion {
  const { note, line, old, message, quote, summary } = suggestion;
  const byModel = summary !== undefined;
  return {
    id: idOf(suggestion),
    path: label(note.title),
    old: label(byModel ? line.slice(...old) : sentenceAround(line, old)),
    sentence: label(sentenceAround(line, old)),
    quote: label(byModel ? message.said.slice(...quote) : saidIn(suggestion)),
    from: label(speakerOf(message)),
    at: iso(message.time ?? 0),
    summary: label(summary || saidIn(suggestion)),
    by: byModel ? "model" : "values",
  };
}

export const channelOf = ({ message }: Suggestion): string =>
  message.medium === "chat" ? message.where.replace(/^#/, "") : "conversations";

const fileOf = (stateDir: string, agent: string): string => path.join(stateDir, "outdated", `${agent}.json`);

export const readSuggestions = (stateDir: string, agent: string): ListedSuggestion[] =>
  readDisposable(fileOf(stateDir, agent)) ?? [];

export function saveSuggestions(stateDir: string, agent: string, found: ListedSuggestion[]): void {
  if (JSON.stringify(readSuggestions(stateDir, agent)) === JSON.stringify(found)) return;
  if (found.length > 0) writeState(fileOf(stateDir, agent), found, { disposable: true });
  else fs.rmSync(fileOf(stateDir, agent));
}

/** Deletes the suggestions that were decided on, or whose line or message is gone. While a source is missing, it may only seem gone. */
export function pruneModelSuggestions(
  stateDir: string,
  agent: string,
  { review, stale }: Collected,
  { suggestions }: Payload,
  now: number,
): void {
  const missing = stale.filter(({ since }) => since === null).map(({ source }) => source);
  const lacksMessages = missing.some((source) => /^(?:slack|conversations)\b/.test(source));
  const gone = [
    ...(lacksNotes(stale) ? [] : suggestions.mended),
    ...(lacksMessages ? [] : (review?.orphaned ?? []).filter(({ ts }) => timeOf(ts) <= now)),
    ...(review?.suggestions ?? []).filter(({ id }) => review?.decided.includes(id)),
  ];
  for (const suggestion of gone) deleteModelSuggestion(stateDir, agent, suggestion);
}

/** Whether some of an agent's notes could not be read, and have no last good copy. */
export const lacksNotes = (stale: Collected["stale"]): boolean =>
  stale.some(({ source, since }) => since === null && /^(?:docs|memory|daily)\b/.test(source));
