import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Fault, UsageFault } from "../../base/errors.ts";
import { appendJsonl } from "../../base/files/jsonl.ts";
import { LINK_LEAVES, leaves } from "../../base/files/paths.ts";
import { isDay, iso } from "../../base/time/zone.ts";
import { createRedact } from "../../clean/redact.ts";
import { type Entry, FEEDBACK_TYPES, isSpecific, isVote, isWithdrawal, logOf, statesFact } from "./entry.ts";

export type NewEntry = Omit<Entry, "log" | "id" | "time" | "agent">;

export interface Author {
  name: string;
  workspace: string;
  followSymlinks?: boolean;
}

/** The nearest folder at or above `start` that holds `memory/`. */
export function enclosingWorkspace(start: string): string | undefined {
  if (fs.statSync(path.join(start, "memory"), { throwIfNoEntry: false })?.isDirectory()) return start;
  return path.dirname(start) === start ? undefined : enclosingWorkspace(path.dirname(start));
}

function check({ type, summary, replaces, supersedes, note, subject, until }: NewEntry): void {
  if (!FEEDBACK_TYPES.some((known) => known === type)) {
    throw new UsageFault(`"${type}" is not a feedback type. Use one of: ${FEEDBACK_TYPES.join(", ")}.`);
  }
  if (isVote({ type }) && !note?.trim())
    throw new UsageFault(`A ${type} needs its \`note\`: the path that the payload gives for it.`);
  if (!isVote({ type }) && note && !replaces)
    throw new UsageFault(
      "Only a flag, an unflag or an entry with `replaces` has a `note`. Put other context in `detail`.",
    );
  if (isWithdrawal({ type }) && !supersedes?.trim())
    throw new UsageFault("A withdraw needs `supersedes`: the id of the entry that it takes back.");
  if (isWithdrawal({ type }) && replaces)
    throw new UsageFault("A withdraw gives no new value. To give one, log a correction with `replaces` instead.");
  if (!statesFact({ type }) && (subject || until))
    throw new UsageFault("Only a fact has a `subject` or an `until`. Use the type `fact`, or put them in the summary.");
  if (until && !isDay(until))
    throw new UsageFault(
      `"${until}" is not a day. Give \`until\` as the last day on which the fact holds, as 2026-03-31.`,
    );
  if (summary.trim() === "") throw new UsageFault("The summary is empty. Say in one sentence what to remember.");
  if (replaces !== undefined && !isSpecific(replaces)) {
    throw new UsageFault(
      `"${replaces}" is too short to be specific: it would mark unrelated lines. Quote a few words of the old statement.`,
    );
  }
  if (replaces !== undefined && replaces.length > 1000) {
    throw new UsageFault("The old wording is too long to be found again. Quote one phrase or sentence.");
  }
}

/** Checks an entry, appends it to the author's log and returns it as stored. */
export function appendFeedback(
  entry: NewEntry,
  author: Author,
  now: number,
  secrets: string[] = [],
): NewEntry & { id: string } {
  check(entry);
  const file = logOf(author.workspace);
  if (!fs.existsSync(author.workspace))
    throw new UsageFault(`The workspace ${author.workspace} does not exist. Check the path.`);
  if (!author.followSymlinks && leaves(author.workspace, file)) throw new Fault(`${file}: ${LINK_LEAVES}`);
  const redact = createRedact(secrets);
  const safe = (text: string | undefined): string | undefined => (text ? redact(text) : undefined);
  const record = {
    v: 1,
    id: `fb_${randomBytes(5).toString("hex")}`,
    ts: iso(now),
    agent: author.name,
    type: entry.type,
    summary: redact(entry.summary),
    detail: safe(entry.detail),
    channel: safe(entry.channel),
    replaces: safe(entry.replaces),
    supersedes: safe(entry.supersedes),
    note: safe(entry.note),
    subject: safe(entry.subject),
    until: entry.until || undefined,
    share: entry.share,
  };
  appendJsonl(file, [record]);
  return record;
}
