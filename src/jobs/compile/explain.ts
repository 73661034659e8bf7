import path from "node:path";
import type { Item, Skipped } from "../../base/item.ts";
import { unpack } from "../../base/text/packed.ts";
import { fold, oneLine, shorten } from "../../base/text/strings.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Payload } from "../../payload/assemble.ts";
import { collect } from "../../sources/index.ts";
import { scopeOf } from "../../sources/notes/scope.ts";
import { startRun } from "../run.ts";
import { buildPayload, createBuilder, scaled } from "./build.ts";

const MOST_SHOWN = 20;

export interface Explanation {
  id: string;
  section: string;
  form: "whole" | "brief" | "line" | "none";
  /** What it takes in the payload, and what it would take in whole. */
  tokens: number;
  wholeTokens?: number;
  why: string;
  /** The setting that would change this. */
  fix?: string;
}

const REASONS: Record<string, [why: string, fix?: string]> = {
  duplicate: ["Another note has the same text.", "Edit or delete one of them."],
  template: ["It lies in the vault's templates folder.", "Name its exact path in docs[].pin, or move it."],
  ignored: [
    "The vault's own settings exclude it.",
    "Name its exact path in docs[].pin, or change the vault's excluded files.",
  ],
  "conflict-copy": ["It is a sync conflict copy.", "Merge it into the original."],
  backup: ["It is one of Logseq's backups."],
  hidden: ["It is a dot-folder.", "Make it a docs[].root of its own."],
  payload: ["It is a compiled payload."],
  workspace: [
    "It is an agent's memory, which only that agent reads, in sections of its own.",
    "To share it, make that folder a docs[].root.",
  ],
  inbox: ["It lies in the inbox folder.", "Point inbox.dir elsewhere."],
  empty: ["Nothing is left once comments and queries are dropped."],
  symlink: ["It is a link that leads out of its root.", "Set followSymlinks: true."],
  evicted: ["iCloud has evicted it.", "Choose Keep Downloaded in Finder."],
  unreadable: ["It could not be read.", "See the warnings in `boot-payload status`."],
  window: ["It is a daily note outside the window.", "Raise dailyNotes.days."],
  superseded: ["Later feedback took its place."],
  "slack.messages": ["It is not among the channel's newest messages.", "Raise slack.messages."],
  "slack.threadHours": ["Its thread has had no recent reply.", "Raise slack.threadHours."],
};

const WINDOW_FIXES: Record<string, string> = {
  Slack: "Raise slack.days, slack.messages or slack.threadHours.",
  Feedback: "Raise feedback.days.",
};

function explainSkip({ id, section, reason }: Skipped): Explanation {
  const [why, fix] = REASONS[reason] ?? [reason];
  return { id, section, form: "none", tokens: 0, why, fix };
}

/** Why each item that was considered is in the form that it is. */
function explainItems(payload: Payload, agent: Agent, wholeTokens: (item: Item) => number): Map<string, Explanation> {
  const shown = new Map(payload.sections.flatMap((section) => section.shown).map((entry) => [entry.item.id, entry]));
  const omitted = new Map(payload.omissions.map((omission) => [omission.id, omission]));
  const explanations = new Map(payload.omissions.map((omission) => [omission.id, explainSkip(omission)]));
  for (const item of payload.items) {
    const [entry, omission] = [shown.get(item.id), omitted.get(item.id)];
    const section = entry?.item.section ?? item.section;
    const reason =
      section === "Notes in play"
        ? "Recent activity names it."
        : item.pinned
          ? "It goes in first."
          : "It fits the budget.";
    const promote =
      item.section === "Reference" && !item.pinned
        ? ", add it to docs[].pin, or give it a `priority` in its frontmatter"
        : "";
    const marked = item.supersededBy
      ? ` Lines in it are superseded by feedback ${item.supersededBy.map(({ id }) => id).join(", ")}.`
      : "";
    explanations.set(item.id, {
      id: item.id,
      section,
      form: omission?.kept ?? "whole",
      tokens: entry ? scaled(entry.block.size, agent) : 0,
      wholeTokens: wholeTokens(item),
      why: (omission ? "The budget went to items that rank higher." : reason) + marked,
      fix: omission && `Raise budget.tokens${promote}.`,
    });
  }
  return explanations;
}

/** It does not say whether a private note matches, as that would reveal the note. */
function notFound(query: string, agent: Agent): string {
  const excluded =
    /\.md$/i.test(query) && agent.docs.length > 0 && !agent.docs.some((docs) => scopeOf(docs).wantsFile(query));
  if (excluded) return "That path is outside docs[].include, or inside docs[].exclude.";
  return "Nothing that this agent may see holds that. It may be outside docs[].include, slack.channels or inbox.channels, inside docs[].exclude, or in a private note.";
}

/** The largest items or, for a path or phrase, where it went and why. Makes no Slack call and writes nothing. */
export async function explain(
  config: Config,
  agent: Agent,
  query: string | undefined,
  now?: number,
): Promise<{ items: Explanation[]; more: number; note?: string }> {
  const run = startRun(config, { now, offline: true });
  const builder = createBuilder(run, config.file);
  const { layout } = builder;
  const collected = await collect(agent, run);
  const payload = buildPayload(agent, collected, builder);
  const explanations = explainItems(payload, agent, (item) => scaled(layout.block(item, "whole").size, agent));
  let found = [...explanations.values()];
  let note: string | undefined;

  if (query !== undefined) {
    const root = agent.docs.find((docs) => query.startsWith(`${docs.root}/`))?.root;
    const wanted = fold(oneLine(root ? path.relative(root, query) : query));
    const holds = (text: string): boolean => fold(oneLine(run.clean.redact(text))).includes(wanted);
    const archive = await collect(agent, startRun(config, { now, offline: true, ignoreWindows: true }));
    const holders = [...archive.items, ...collected.items].filter((item) => holds(item.id) || holds(unpack(item.text)));
    for (const { id, section } of holders.filter((item) => !explanations.has(item.id))) {
      explanations.set(id, {
        id,
        section,
        form: "none",
        tokens: 0,
        why: "It is outside its time window.",
        fix: WINDOW_FIXES[section] ?? "Raise dailyNotes.days.",
      });
    }
    const ids = new Set(holders.map((item) => item.id));
    found = [...explanations.values()].filter(({ id }) => ids.has(id) || holds(id));
    if (found.length === 0) note = notFound(wanted, agent);
    else if (!found.some(({ id }) => holds(id)))
      note = `"${shorten(layout.label(query), 60)}" is ${holds(payload.bytes.toString()) ? "" : "not "}in the payload.`;
  }
  found.sort((a, b) => b.tokens - a.tokens);
  return { items: found.slice(0, MOST_SHOWN), more: Math.max(0, found.length - MOST_SHOWN), note };
}
