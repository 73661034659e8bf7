import type { Collected, Item, Skipped } from "../../base/item.ts";
import { oncePerOptions, remember } from "../../base/memo.ts";
import { windowStart } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import type { Author } from "./append.ts";
import { type Entry, isCorrection } from "./entry.ts";
import { inForce, readFeedback } from "./read.ts";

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

export interface Feedback {
  /** The entries of the agents that one agent learns from. */
  collect(options: Agent["feedback"]): Partial<Collected>;
}

export function openFeedback(
  { authors, ignoreWindows }: { authors: Author[]; ignoreWindows?: boolean },
  { clock, clean }: Tools,
): Feedback {
  const logsByWorkspace = new Map<string, ReturnType<typeof readFeedback>>();

  function collect({ days, from }: Agent["feedback"]): Partial<Collected> {
    const owners = authors.filter(({ name }) => from === "all" || from.includes(name));
    // Agents that share a workspace share its log, which goes by the first one's name.
    const byWorkspace = new Map(owners.toReversed().map((owner) => [owner.workspace, owner]));
    const logs = [...byWorkspace.values()].map((owner) =>
      remember(logsByWorkspace, owner.workspace, () => readFeedback(owner, clock.zone)),
    );
    const written = logs.flatMap((log) => log.entries).filter((entry) => (entry.time ?? 0) <= clock.until);
    const since = ignoreWindows ? Number.NEGATIVE_INFINITY : windowStart(clock.now, days * 24, clock.zone);
    const isRecent = (entry: Entry): boolean => (entry.time ?? since) >= since;
    const current = new Set(inForce(written));
    return {
      items: [...current]
        .filter((entry) => isRecent(entry) || entry.replaces || entry.supersedes)
        .map((entry) => toItem(entry, !isRecent(entry), clean.redact)),
      skipped: written
        .filter((entry) => isRecent(entry) && !current.has(entry))
        .map(({ id }): Skipped => ({ id: `feedback:${id}`, section: "Feedback", reason: "superseded" })),
      warnings: logs.flatMap((log) => log.warnings),
    };
  }
  return { collect: oncePerOptions(collect) };
}
