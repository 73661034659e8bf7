import type { Agent } from "../config/schema.ts";
import { type Entry, isCorrection } from "../feedback/entry.ts";
import { inForce, readFeedback } from "../feedback/read.ts";
import type { Collected, Item, Skipped } from "../item.ts";
import type { Redact } from "../payload/redact.ts";
import type { Run } from "../run.ts";
import type { Source } from "../source.ts";
import { windowStart } from "../time/zone.ts";

function toItem(entry: Entry, lapsed: boolean, redact: Redact): Item {
  const { id, type, channel, summary, detail, replaces, supersedes } = entry;
  // The review cites an entry by its id in the lines that it applies, and those go out of date with it.
  const wording = replaces ?? (supersedes && `[${supersedes}]`);
  const brief = `${type} [${id}]${channel ? ` in ${channel}` : ""}: ${summary}`;
  return {
    id: `feedback:${id}`,
    section: "Feedback",
    trust: "own",
    title: entry.agent,
    time: entry.time,
    text: [brief, detail, replaces && `Replaces the wording: "${replaces}"`].filter(Boolean).join("\n"),
    brief,
    pinned: isCorrection(entry),
    priority: replaces ? 1 : 0,
    // Marks are added to other text after that has been redacted.
    corrects: wording ? { id: redact(id), wording, summary: redact(summary), lapsed } : undefined,
  };
}

/** The feedback of the agents that this one learns from. */
export function feedbackSource({ feedback: { days, from } }: Agent, run: Run): Source<Partial<Collected>> {
  function collect(): Partial<Collected> {
    const owners = run.config.agents.filter(({ name }) => from === "all" || from.includes(name));
    const logs = [...new Map(owners.toReversed().map((owner) => [owner.workspace, owner])).values()].map((owner) =>
      run.once(`feedback-log:${owner.workspace}`, () => readFeedback(owner, run.zone)),
    );
    const written = logs.flatMap((log) => log.entries).filter((entry) => (entry.time ?? 0) <= run.until);
    const since = run.archive ? Number.NEGATIVE_INFINITY : windowStart(run.now, days * 24, run.zone);
    const isRecent = (entry: Entry): boolean => (entry.time ?? since) >= since;
    const current = new Set(inForce(written));
    return {
      items: [...current]
        .filter((entry) => isRecent(entry) || entry.replaces || entry.supersedes)
        .map((entry) => toItem(entry, !isRecent(entry), run.redact)),
      skipped: written
        .filter((entry) => isRecent(entry) && !current.has(entry))
        .map(({ id }): Skipped => ({ id: `feedback:${id}`, section: "Feedback", reason: "superseded" })),
      warnings: logs.flatMap((log) => log.warnings),
    };
  }
  return { name: "feedback", collect: () => run.once(`feedback:${JSON.stringify([days, from])}`, collect) };
}
