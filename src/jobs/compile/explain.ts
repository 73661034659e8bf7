import path from "node:path";
import type { Item } from "../../base/item.ts";
import { comesFirst, isMessage, isNote, isStable } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { fold, formatNumber, oneLine, plural, shorten } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Payload } from "../../payload/assemble.ts";
import type { Omission } from "../../payload/omissions.ts";
import type { Rank } from "../../payload/rank.ts";
import { isByHand } from "../../payload/rank.ts";
import { sizeOf } from "../../payload/size.ts";
import { allItemsOf } from "../../sources/archive/agent-archive.ts";
import { archivesOf, collect } from "../../sources/index.ts";
import { memoryExcluder } from "../../sources/notes/access.ts";
import { scopeOf } from "../../sources/notes/scope.ts";
import { startRun } from "../run.ts";
import type { Builder } from "./build.ts";
import { buildPayload, createBuilder, scaled } from "./build.ts";

const MOST_SHOWN = 20;
const NOTE_PATH = /\.(?:md|canvas|org)$/;

export interface Explanation {
  id: string;
  section: string;
  form: "whole" | "brief" | "line" | "none";
  /** What it takes in the payload, and what it would take in whole. */
  tokens: number;
  wholeTokens?: number;
  why: string;
  /** For a note that is ranked: its place, and what that rests on. */
  rank?: string;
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
  "memory.exclude": ["It is inside memory.exclude."],
  inbox: ["It lies in the inbox folder.", "Point inbox.dir elsewhere."],
  empty: ["Nothing is left once comments and queries are dropped."],
  symlink: ["It is a link that leads out of its root.", "Set followSymlinks: true."],
  evicted: ["iCloud has evicted it.", "Choose Keep Downloaded in Finder."],
  unreadable: ["It could not be read.", "See the warnings in `boot-payload status`."],
  "not read yet": ["Other documents took up this run's time for reading them.", "A later compile reads it."],
  draft: ["It holds a wiki's drafts.", "Publish them with `boot-payload wiki approve`."],
  forgotten: ["Its path holds words that were forgotten or hidden.", "Rename it."],
  retired: ["Agents have flagged it as stale.", "Edit it, or log an unflag. `read` and `recall` have it."],
  window: ["It is a daily note outside the window.", "Raise dailyNotes.days. `read` and `recall` have it."],
  document: [
    "It is a kind of file that is named or counted, and not read.",
    "Save it as markdown or, under a docs root, name its extension in docs[].include.",
  ],
  proposals: ["It holds rules that the review proposed and nobody has accepted."],
  runtime: ["The wired runtime gives it to the agent by itself."],
  superseded: ["Later feedback took its place."],
  cap: ["Likelier suggestions fill the section.", "Confirm or mend those."],
  "not fetched yet": ["Slack's rate limit left no call for these replies.", "A later compile fetches them."],
};

const WINDOW_FIXES: Record<string, string> = {
  chat: "Raise slack.days or history.share.",
  conversation: "Raise conversations.days or history.share.",
  feedback: "Raise feedback.days.",
};

function explainSkip({ id, section, reason, kept }: Omission): Explanation {
  const [why, fix] = REASONS[reason] ?? [reason];
  return { id, section, form: kept, tokens: 0, why, fix };
}

function describeRank({ note, links, recentLinks }: Rank, place: number, ranks: Rank[], zone: string): string {
  const edits = note.signals?.edits ?? [];
  const byHand = edits.filter(isByHand).map(([time]) => time);
  const reasons = [
    note.pinned && "pinned",
    note.priority && `priority ${note.priority}`,
    byHand.length > 0
      ? `${plural(byHand.length, "edit")}, the last on ${localDate(Math.max(...byHand), zone)}`
      : "no edit of its own is known",
    `${plural(links, "note links", "notes link")} to it${recentLinks > 0 ? `, ${recentLinks} of them edited lately` : ""}`,
    note.signals?.uses && `the agent read or recalled it lately (${note.signals.uses.toFixed(1)} uses, by their age)`,
    note.signals?.kind === "dated" && "it is one of a series by date",
    note.signals?.kind === "template" && "it looks like a template",
  ];
  return `Rank ${formatNumber(place + 1)} of ${formatNumber(ranks.length)}, for its size: ${reasons.filter(Boolean).join("; ")}.`;
}

const WHY_IN_PLAY = {
  named: "Recent activity names it.",
  edited: "It was edited in the last two days.",
  "next best": "It is among the next best, and activity left room for it.",
};

function whyShown(shown: Item): string {
  if (shown.section === "Earlier") return "It is among the most worth keeping from before the windows.";
  if (isNote(shown) && shown.inPlayAs) return WHY_IN_PLAY[shown.inPlayAs];
  return (isNote(shown) ? comesFirst(shown) : shown.pinned) ? "It goes in first." : "It fits the budget.";
}

function fixFor({ section, pinned }: Item): string {
  if (pinned || !isStable(section)) return "Raise budget.tokens.";
  return `Raise budget.tokens, ${section === "Reference" ? "add it to docs[].pin, " : ""}or give it a \`priority\` in its frontmatter.`;
}

/** Why each item that was considered is in the form that it is. */
function explainer(
  payload: Payload,
  agent: Agent,
  { layout, clock }: Builder,
): (id: string) => Explanation | undefined {
  const shown = groupBy(
    payload.sections.flatMap((section) => section.shown),
    ({ item }) => item.id,
  );
  const omitted = new Map(payload.omissions.map((omission) => [omission.id, omission]));
  const considered = payload.items.filter(({ id, section }) => section !== "Earlier" || shown.has(id));
  const items = new Map(
    [...considered, ...considered.filter(({ section }) => section === "Earlier")].map((item) => [item.id, item]),
  );
  const places = new Map(payload.ranks.map(({ note }, place) => [note.id, place]));
  return (id) => {
    const [item, omission, entries = []] = [items.get(id), omitted.get(id), shown.get(id)];
    if (!item || (isNote(item) && item.listedOnly)) return omission && explainSkip(omission);
    const last = entries.at(-1)?.item;
    const place = places.get(id) ?? -1;
    const rank = payload.ranks[place];
    const marked = item.marks
      ? ` Lines in it are superseded by feedback ${item.marks.map((mark) => mark.id).join(", ")}.`
      : "";
    const inPlay = last?.section === "Notes in play" ? `${whyShown(last)} ` : "";
    return {
      id,
      section: last?.section ?? item.section,
      form: omission?.kept ?? "whole",
      tokens: scaled(sizeOf(entries.map(({ block }) => block)), agent),
      wholeTokens: scaled(layout.block(item, "whole").size, agent),
      why: (omission || !last ? `${inPlay}The budget went to items that rank higher.` : whyShown(last)) + marked,
      rank: rank && describeRank(rank, place, payload.ranks, clock.zone),
      fix: omission && fixFor(item),
    };
  };
}

/** It does not say whether a private note matches, as that would reveal the note. */
function notFound(query: string, agent: Agent): string {
  if (memoryExcluder(agent.memory.exclude)(query)) return "That path is inside memory.exclude.";
  const isPath = /\.\w{1,8}$/.test(query);
  if (isPath && query.startsWith("memory/"))
    return "The workspace has no note there that this agent may see. It may not exist, be no note, or be private.";
  if (isPath && agent.docs.length > 0 && !agent.docs.some((docs) => scopeOf(docs).wantsFile(query)))
    return "That path is outside docs[].include, or inside docs[].exclude.";
  if (NOTE_PATH.test(query)) return "No note that this agent may see has that path. It may not exist, or be private.";
  return "Nothing that this agent may see holds that. It may be outside docs[].include, slack.channels or inbox.channels, inside docs[].exclude, in a property that is not shown, or in a private note.";
}

/** A query that is an absolute path, as a path from its root or workspace. */
function fromRoot(query: string, { docs, workspace }: Agent): string {
  const root = [...docs.map((entry) => entry.root), workspace].find((folder) => query.startsWith(`${folder}/`));
  return root ? path.relative(root, query) : query.replace(/^\.\//, "");
}

/** 0 for the id or path itself, 1 for its file name or a folder that was passed over with it inside, 2 for a part of it, else 3. */
function closeness(id: string, wanted: string): number {
  const own = fold(id.slice(id.indexOf(":") + 1));
  if ([fold(id), own, own.replace(/\.md$/, "")].includes(wanted)) return 0;
  if (own.endsWith(`/${wanted}`) || own.endsWith(`/${wanted}.md`) || (own.endsWith("/") && wanted.startsWith(own)))
    return 1;
  return fold(id).includes(wanted) ? 2 : 3;
}

/** The largest items or, for a path or phrase, where it went and why. Makes no Slack call and writes nothing. */
export async function explain(
  config: Config,
  agent: Agent,
  query: string | undefined,
  now?: number,
): Promise<{ items: Explanation[]; more: number; note?: string }> {
  const run = startRun(config, { now, offline: true });
  const builder = createBuilder(run, config);
  const collected = await collect(agent, run);
  const payload = buildPayload(agent, collected, builder);
  const explainId = explainer(payload, agent, builder);
  const shown = payload.sections
    .flatMap((section) => section.shown)
    .sort((a, b) => b.block.size.tokens - a.block.size.tokens);
  const ids = [...new Set([...shown.map(({ item }) => item.id), ...payload.omissions.map(({ id }) => id)])];
  const first = (found: string[], explainOne: typeof explainId) => ({
    items: found.slice(0, MOST_SHOWN).flatMap((id) => explainOne(id) ?? []),
    more: Math.max(0, found.length - MOST_SHOWN),
  });
  if (query === undefined) return first(ids, explainId);

  const wanted = fold(oneLine(fromRoot(query, agent)));
  const holds = (text: string): boolean => fold(oneLine(run.clean.redact(text))).includes(wanted);
  const wide = startRun(config, { now, offline: true, ignoreWindows: true });
  const { items: older } = await collect(agent, wide);
  const archived = archivesOf(agent, wide).flatMap((archived) => allItemsOf(archived, wide.clock.until));
  const holders = new Map(
    [...older, ...archived, ...collected.items]
      .filter((item) => holds(item.id) || holds(item.text))
      .map((item) => [item.id, item]),
  );
  const found = [...new Set([...ids, ...holders.keys()])]
    .filter((id) => holders.has(id) || closeness(id, wanted) < 3)
    .sort((a, b) => closeness(a, wanted) - closeness(b, wanted));
  const outsideWindow = (id: string): Explanation => {
    const item = holders.get(id);
    return {
      id,
      section: item?.section ?? "",
      form: "none",
      tokens: 0,
      why: "It is outside its time window, and not among what Earlier holds.",
      fix: (item && WINDOW_FIXES[isMessage(item) ? item.medium : item.kind]) ?? "Raise dailyNotes.days.",
    };
  };
  const result = first(found, (id) => explainId(id) ?? outsideWindow(id));
  if (found[0] !== undefined && closeness(found[0], wanted) < 3) return result;
  if (found[0] === undefined || NOTE_PATH.test(wanted) || memoryExcluder(agent.memory.exclude)(wanted))
    return { ...result, note: notFound(wanted, agent) };
  const phrase = shorten(builder.layout.label(query), 60);
  return { ...result, note: `"${phrase}" is ${holds(payload.text) ? "" : "not "}in the payload.` };
}
