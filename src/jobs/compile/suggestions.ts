/** The list of each agent's suggestions, for a person. Compiles and reviews write it, and `status` reads it. */

import fs from "node:fs";
import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { nameOf } from "../../base/item.ts";
import { mentions } from "../../base/text/quotation.ts";
import { iso } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import { idOf, type Suggestion, sentenceAround, speakerOf } from "../../payload/suggestions/suggestion.ts";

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

/** The message's own words, with those that they need. */
function saidIn({ message, quote, fact }: Suggestion): string {
  if (!fact) return sentenceAround(message.said, quote);
  return fact.context ? `${fact.said} (After: ${fact.context.said})` : fact.said;
}

/** A model drafts the line as its note would have it. In a log, "status: lost" must say whose. */
const standingAlone = (summary: string, { note, fact }: Suggestion): string =>
  note.section === "Reference" && !mentions(summary, nameOf(note)) && !mentions(summary, fact?.group ?? "")
    ? `${nameOf(note)}: ${summary}`
    : summary;

export function listed(suggestion: Suggestion, { label }: Clean): ListedSuggestion {
  const { note, line, old, message, quote, fact, summary } = suggestion;
  const byModel = fact !== undefined;
  return {
    id: idOf(suggestion),
    path: label(note.title),
    old: label(byModel ? line.slice(...old) : sentenceAround(line, old)),
    sentence: label(sentenceAround(line, old)),
    quote: label(byModel ? message.said.slice(...quote) : saidIn(suggestion)),
    from: label(speakerOf(message)),
    at: iso(message.time ?? 0),
    summary: label(summary ? standingAlone(summary, suggestion) : saidIn(suggestion)),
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
