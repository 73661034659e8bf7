import path from "node:path";
import { mayGo } from "../base/audience.ts";
import type { Collected, Quiet, Warning } from "../base/collected.ts";
import { merge } from "../base/collected.ts";
import { messageOf } from "../base/errors.ts";
import type { Item, Note } from "../base/item.ts";
import { isNote } from "../base/item.ts";
import { lazy } from "../base/memo.ts";
import type { Clean } from "../clean/clean.ts";
import type { Agent, Config } from "../config/schema.ts";
import type { AgentArchive } from "./archive/agent-archive.ts";
import { Archives } from "./archive/archives.ts";
import { withEarlier } from "./archive/earlier.ts";
import { type Calendars, openCalendars } from "./calendar/source.ts";
import { type Connectors, openConnectors } from "./connectors/source.ts";
import { withoutEchoes } from "./conversations/echoes.ts";
import type { Conversations } from "./conversations/source.ts";
import { openConversations } from "./conversations/source.ts";
import type { Custom } from "./custom/source.ts";
import { openCustom } from "./custom/source.ts";
import type { InSight } from "./facts/messages.ts";
import { type WithFacts, withFacts } from "./facts/source.ts";
import type { Feedback } from "./feedback/source.ts";
import { openFeedback } from "./feedback/source.ts";
import { type ApplyFlags, openFlags } from "./flags/source.ts";
import { archiveWithoutForgotten, withoutForgotten } from "./forgotten/filter.ts";
import { type MailHistory, openMailHistory } from "./inbox/history/source.ts";
import type { Inbox } from "./inbox/source.ts";
import { openInbox } from "./inbox/source.ts";
import { accessRules } from "./notes/access.ts";
import { Folders } from "./notes/folder.ts";
import type { Notes } from "./notes/source.ts";
import { openNotes } from "./notes/source.ts";
import { rosterOf } from "./roster.ts";
import type { Slack } from "./slack/source.ts";
import { openSlack } from "./slack/source.ts";
import type { Tools } from "./tools.ts";
import type { Workspaces } from "./workspace/source.ts";
import { openWorkspaces } from "./workspace/source.ts";

export interface SourceOptions {
  /** Asks no server and no connector, and uses what was last fetched. */
  offline?: boolean;
  /** Asks Slack about each channel again, however lately it was asked. */
  freshChannels?: boolean;
  /** Also collects what is older than its window, and leaves out what `archivesOf` has. */
  ignoreWindows?: boolean;
  /** Also fetches the window's quiet threads, and what the archive lacks. */
  fillsArchive?: boolean;
  /** Lets the archive, and the record of flags, change on disk. The caller holds the compile lock. */
  writesArchive?: boolean;
  /** Takes out of the ledger of facts what is gone from the sources. The caller holds the compile lock. */
  tidiesFacts?: boolean;
  /** How long the run may spend on reading new PDFs and the like. */
  documentSeconds?: number;
  progress?: (message: string) => void;
}

/** The sources of one run. Each reads a file or a channel once, however many agents ask for it. */
export interface Sources {
  folders: Folders;
  notes: Notes;
  workspaces: Workspaces;
  feedback: Feedback;
  inbox: Inbox;
  mail: MailHistory;
  slack: Slack;
  calendars: Calendars;
  connectors: Connectors;
  custom: Custom;
  conversations: Conversations;
  archives: Archives;
  /** Then nothing is chosen for Earlier. */
  ignoresWindows: boolean;
  applyFlags: ApplyFlags;
  withFacts(agent: Agent, sight: InSight): WithFacts;
  /** What is doubtful about the config itself. */
  configWarnings: Warning[];
}

/** Gives each source its part of the config. Nothing is read yet. */
export function openSources(config: Config, tools: Tools, options: SourceOptions): Sources {
  const { agents, inbox, stateDir, env } = config;
  const { ignoreWindows, progress } = options;
  const isDefaultDir = inbox.dir === path.join(path.dirname(config.file), "inbox");
  const offline = options.offline ? { schedule: config.schedule.compile } : undefined;
  const folders = new Folders({ progress, documentSeconds: options.documentSeconds }, tools);
  const accessOf = accessRules({ agents, inbox }, isDefaultDir);
  const notes = openNotes({ folders, accessOf, ignoreWindows }, tools);
  const archives = new Archives(stateDir, agents, options.writesArchive === true, tools);
  const stays = lazy(() => rosterOf(config).stays);
  const workspaces = openWorkspaces({ folders, accessOf, libraryOf: notes.libraryOf, ignoreWindows }, tools);
  const slack = openSlack(
    {
      ...config.slack,
      ...options,
      env,
      token: env[config.slack.tokenEnv],
      readers: agents,
      archives,
      compileSchedule: config.schedule.compile,
    },
    tools,
  );
  const feedback = openFeedback({ authors: agents, notesOf, channels: slack.channels, ignoreWindows }, tools);
  function notesOf(agent: Agent): Note[] {
    try {
      return merge([notes.collectReference(agent), workspaces.collect(agent), notes.collectDaily(agent)]).items.filter(
        isNote,
      );
    } catch {
      // That agent's own compile reports the fault.
      return [];
    }
  }
  return {
    archives,
    ignoresWindows: ignoreWindows === true,
    applyFlags: openFlags(
      {
        agents,
        votes: feedback.votes,
        notesOf,
        stateDir,
        saves: options.writesArchive === true,
        keepsRetired: ignoreWindows,
      },
      tools,
    ),
    withFacts: (agent, sight) => withFacts(agent, sight, { stateDir, tidies: options.tidiesFacts === true }, tools),
    conversations: openConversations({ agents, stays, archives, env, ignoreWindows }, tools),
    configWarnings: config.warnings,
    folders,
    notes,
    workspaces,
    feedback,
    inbox: openInbox({ ...inbox, stateDir, isDefaultDir, ignoreWindows, readers: agents }, tools),
    mail: openMailHistory(inbox.accounts, agents, archives, tools),
    slack,
    calendars: openCalendars({ calendars: config.calendars, env, readers: agents, offline }, tools),
    connectors: openConnectors({ cwd: path.dirname(config.file), env, readers: agents, offline, ignoreWindows }, tools),
    custom: openCustom({ file: config.file, code: config.code, deadlineSeconds: config.slack.deadlineSeconds }, tools),
  };
}

/** One of an agent's sources. `name` stands in Status when `collect` throws. */
interface Collector {
  name: string;
  collect(): Partial<Collected> | Promise<Partial<Collected>>;
}

export function collectorsOf(
  agent: Agent,
  { notes, workspaces, feedback, inbox, mail, slack, conversations, calendars, connectors, custom }: Sources,
): Collector[] {
  return [
    { name: "docs", collect: () => notes.collectReference(agent) },
    { name: "memory", collect: () => workspaces.collect(agent) },
    { name: "daily", collect: () => notes.collectDaily(agent) },
    { name: "feedback", collect: () => feedback.collect(agent) },
    { name: "inbox", collect: () => inbox.collect(agent) },
    { name: "mail", collect: () => mail.collect(agent) },
    { name: "slack", collect: () => slack.collect(agent) },
    { name: "conversations", collect: () => conversations.collect(agent) },
    { name: "calendar", collect: () => calendars.collect(agent) },
    ...agent.connectors.map((one) => ({ name: one.name, collect: () => connectors.collect(agent, one) })),
    ...agent.ownSources.map(({ name, index }) => ({ name, collect: () => custom.collect(agent, name, index) })),
  ];
}

/** The archives that an agent may see, once its sources have been collected. */
export const archivesOf = (agent: Agent, { sources, forgotten }: Tools & { sources: Sources }): AgentArchive[] =>
  [sources.slack, sources.conversations, sources.mail]
    .flatMap((source) => source.archivesOf(agent))
    .map((archived) => archiveWithoutForgotten(agent.name, archived, forgotten));

/** Ids tie the later stages together, so a repeated one gets a number. */
function withUniqueIds(items: Item[]): Item[] {
  const ids = new Set<string>();
  return items.map((item) => {
    const id = ids.has(item.id) ? `${item.id}~${ids.size}` : item.id;
    ids.add(id);
    return id === item.id ? item : { ...item, id };
  });
}

/** Daily notes come from several sources, so only all of them together tell whether any is recent. */
function quietDailyNotes(items: Item[], now: number): Quiet[] {
  const all = items.filter(isNote).filter(({ section, time }) => section === "Daily notes" && time !== undefined);
  const days = all.filter(({ time = 0 }) => time <= now);
  if (days.length === 0 || all.some(({ listedOnly }) => !listedOnly)) return [];
  return [{ name: "daily notes", newest: days.reduce((most, { time = 0 }) => Math.max(most, time), 0) }];
}

function distinctAndRedacted<Trouble extends { message: string }>(troubles: Trouble[], clean: Clean): Trouble[] {
  const distinct = new Map(troubles.map((trouble) => [JSON.stringify(trouble), trouble]));
  return [...distinct.values()].map((trouble) => ({ ...trouble, message: clean.redact(trouble.message) }));
}

/** All that an agent's sources hold. A source that fails is reported as missing, and the others go on. */
export async function collect(agent: Agent, run: Tools & { sources: Sources }): Promise<Collected> {
  const { sources, clean, clock, forgotten } = run;
  const parts = collectorsOf(agent, sources).map(async (source): Promise<Partial<Collected>> => {
    try {
      return await source.collect();
    } catch (error) {
      return { stale: [{ source: source.name, since: null, message: messageOf(error) }] };
    }
  });
  const kept = withoutForgotten(agent.name, merge(await Promise.all(parts)), forgotten);
  const { warnings, stale, skipped, quiet = [], notices, deleted } = kept;
  const archives = archivesOf(agent, run);
  const withHistory = sources.ignoresWindows ? kept.items : withEarlier(agent, archives, kept.items, run);
  const { items, decided, dropped, ...facts } = sources.withFacts(agent, { items: withHistory, archives, stale });
  const collected = {
    decided,
    dropped,
    items: withUniqueIds(withoutEchoes(items.filter(({ audience }) => mayGo(audience, { agent: agent.name })))),
    quiet: [...quietDailyNotes(items, clock.now), ...quiet],
    notices,
    deleted,
    skipped,
    warnings: distinctAndRedacted(
      [...sources.configWarnings, ...forgotten.warnings, ...warnings, ...facts.warnings],
      clean,
    ),
    stale: distinctAndRedacted(stale, clean),
  };
  return sources.applyFlags(agent, collected, await sources.feedback.team());
}
