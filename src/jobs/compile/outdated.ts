/** The list of each agent's possibly outdated lines, for a person. Compiles and reviews write it, and `status` reads it. */

import fs from "node:fs";
import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";
import { type Collected, originOf, titleOf } from "../../base/item.ts";
import { iso } from "../../base/time/zone.ts";
import type { Clean } from "../../clean/clean.ts";
import type { Payload } from "../../payload/assemble.ts";
import { asSent, idOf, type Pair, placeOf, sentenceAround, speakerOf } from "../../payload/updates/pair.ts";
import { timeOf } from "../../sources/archive/post.ts";
import { deleteFinding } from "../../sources/findings/store.ts";

export interface Found {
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

/** A sentence of the pair's message. */
const saidIn = ({ message, quote }: Pair): string => sentenceAround(asSent(message.text), quote);

export function listed(pair: Pair, { label }: Clean): Found {
  const { note, line, old, message, quote, summary } = pair;
  const byModel = summary !== undefined;
  return {
    id: idOf(pair),
    path: label(titleOf(note)),
    old: label(byModel ? line.slice(...old) : sentenceAround(line, old)),
    sentence: label(sentenceAround(line, old)),
    quote: label(byModel ? message.text.slice(...quote) : saidIn(pair)),
    from: label(speakerOf(message)),
    at: iso(message.time ?? 0),
    summary: label(summary || saidIn(pair)),
    by: byModel ? "model" : "values",
  };
}

export const channelOf = ({ message }: Pair): string =>
  originOf(message) === "Slack" ? placeOf(message).replace(/^#/, "") : "conversations";

const fileOf = (stateDir: string, agent: string): string => path.join(stateDir, "outdated", `${agent}.json`);

export const readOutdated = (stateDir: string, agent: string): Found[] => readDisposable(fileOf(stateDir, agent)) ?? [];

export function saveOutdated(stateDir: string, agent: string, found: Found[]): void {
  if (JSON.stringify(readOutdated(stateDir, agent)) === JSON.stringify(found)) return;
  if (found.length > 0) writeState(fileOf(stateDir, agent), found, { disposable: true });
  else fs.rmSync(fileOf(stateDir, agent));
}

/** Deletes the findings that were decided on, or whose line or message is gone. While a source is missing, it may only seem gone. */
export function pruneFindings(
  stateDir: string,
  agent: string,
  { review, stale }: Collected,
  { outdated }: Payload,
  now: number,
): void {
  const missing = stale.filter(({ since }) => since === null).map(({ source }) => source);
  const lacksMessages = missing.some((source) => /^(?:slack|conversations)\b/.test(source));
  const gone = [
    ...(lacksNotes(stale) ? [] : outdated.mended),
    ...(lacksMessages ? [] : (review?.orphaned ?? []).filter(({ ts }) => timeOf(ts) <= now)),
    ...(review?.findings ?? []).filter(({ id }) => review?.decided.includes(id)),
  ];
  for (const finding of gone) deleteFinding(stateDir, agent, finding);
}

/** Whether some of an agent's notes could not be read, and have no last good copy. */
export const lacksNotes = (stale: Collected["stale"]): boolean =>
  stale.some(({ source, since }) => since === null && /^(?:docs|memory|daily)\b/.test(source));
