import type { Warning } from "../../base/collected.ts";
import { causeOf, Fault } from "../../base/errors.ts";
import { type Fields, fieldReader, readJsonl } from "../../base/files/jsonl.ts";
import { LINK_LEAVES, leaves } from "../../base/files/paths.ts";
import { digest } from "../../base/hash.ts";
import { parseTime } from "../../base/time/parse.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Author } from "./append.ts";
import { type Entry, FEEDBACK_LOG, isSpecific, isVote, isWithdrawal, logOf, statesFact } from "./entry.ts";

/** The agents that work in one workspace. Its log goes by the first one's name. */
export type Owners = [Author, ...Author[]];

/** `PreferenceCorrection`, `Draft rejected` and `behaviour-correction` as we spell them. */
const normalType = (type: string): string =>
  type
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[\s-]+/g, "_")
    .replace("behaviour", "behavior");

/** Anything but a plain yes keeps an entry home. */
const shareIn = (written: string | undefined): boolean | undefined =>
  written === undefined ? undefined : /^(?:true|yes)$/i.test(written);

function toEntry(
  fields: Fields,
  [owner, ...others]: Owners,
  zone: string,
  warn: (message: string) => void,
): Entry | undefined {
  const field = fieldReader(fields);
  const detail = field("detail", "details", "context", "reason");
  const summary =
    field(
      "summary",
      "message",
      "text",
      "msg",
      "content",
      "description",
      "note",
      "feedback",
      "lesson",
      "correction",
      "title",
      "body",
    ) ?? detail;
  if (summary === undefined) return void warn("was skipped: it has no summary. Add one.");
  const written = field(
    "ts",
    "timestamp",
    "time",
    "datetime",
    "date",
    "createdat",
    "created",
    "loggedat",
    "at",
    "when",
  );
  const time = parseTime(written, zone);
  if (time === undefined)
    warn("has no date, or one that can be read in two ways, so it never ages out. Write it as YYYY-MM-DD.");
  const replaces = field("replaces");
  const usable = replaces !== undefined && isSpecific(replaces) && replaces.length <= 1000;
  if (replaces !== undefined && !usable)
    warn("marks nothing: its `replaces` is too short or too long. Quote a few words.");
  const agent = field("agent", "agentname", "agentid");
  const type = normalType(field("type", "kind", "event", "eventtype", "category") ?? "note");
  const until = statesFact({ type }) ? field("until") : undefined;
  const lastDay = parseTime(until, zone);
  if (until !== undefined && lastDay === undefined)
    warn("has an `until` that is no date, so it never expires. Write it as YYYY-MM-DD.");
  return {
    log: owner.workspace,
    id: field("id", "uuid") ?? `fb_${digest(JSON.stringify([owner.name, time, summary])).slice(0, 10)}`,
    time,
    // A log speaks only for the agents whose workspace it lies in.
    agent: (others.find(({ name }) => name === agent) ?? owner).name,
    type,
    summary,
    detail: detail === summary ? undefined : detail,
    channel: field("channel"),
    replaces: usable && !isWithdrawal({ type }) ? replaces : undefined,
    supersedes: field("supersedes"),
    note: isVote({ type }) || (usable && field("note") !== summary) ? field("note") : undefined,
    subject: field("subject"),
    until: lastDay === undefined ? undefined : localDate(lastDay, zone),
    share: shareIn(field("share")),
  };
}

/** One workspace's log, in the order in which it was written. */
export function readFeedback(owners: Owners, zone: string): { entries: Entry[]; warnings: Warning[] } {
  const [owner] = owners;
  const warnings: Warning[] = [];
  const warn = (message: string): void =>
    void warnings.push({ source: `feedback:${owner.name}`, path: FEEDBACK_LOG, message });
  const entries = new Map<string, Entry>();
  try {
    if (!owner.followSymlinks && leaves(owner.workspace, logOf(owner.workspace))) throw new Fault(LINK_LEAVES);
    const { records, faults } = readJsonl(logOf(owner.workspace));
    for (const { message } of faults) warn(message);
    for (const { line, fields } of records) {
      const entry = toEntry(fields, owners, zone, (message) => warn(`line ${line} ${message}`));
      // Another tool may reuse an id; only a line that was copied whole is the same entry.
      if (entry) entries.set(`${entry.id}\n${entry.time}\n${entry.summary}`, entry);
    }
  } catch (error) {
    warn(causeOf(error));
  }
  return { entries: [...entries.values()], warnings };
}
