import { onlyFor } from "../../base/audience.ts";
import type { Collected } from "../../base/collected.ts";
import { merge } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import { remember } from "../../base/memo.ts";
import { compareText, plural } from "../../base/text/strings.ts";
import { localStamp, windowStart } from "../../base/time/zone.ts";
import type { Agent, RUNTIME_NAMES } from "../../config/schema.ts";
import type { AgentArchive, ToItem } from "../archive/agent-archive.ts";
import { itemsOfPosts } from "../archive/agent-archive.ts";
import type { Archives } from "../archive/archives.ts";
import { timeOf } from "../archive/post.ts";
import type { Archive } from "../archive/store.ts";
import { troublesOf } from "../archive/troubles.ts";
import { WEEK } from "../archive/week-file.ts";
import type { Stay } from "../roster.ts";
import type { Tools } from "../tools.ts";
import { archiveNameOf } from "./archive-name.ts";
import { claudeCode } from "./claude-code.ts";
import { codex } from "./codex.ts";
import { gemini } from "./gemini.ts";
import { openClaw } from "./openclaw.ts";
import { opencode } from "./opencode.ts";
import { ownership } from "./ownership.ts";
import { pi } from "./pi.ts";
import { type Progress, takeIn } from "./store.ts";
import type { ReadRequest, Transcripts } from "./transcript.ts";
import { turnsOf } from "./turns.ts";

type Runtime = (typeof RUNTIME_NAMES)[number];

const RUNTIMES: Record<Runtime, Transcripts> = {
  "claude-code": claudeCode,
  codex,
  gemini,
  openclaw: openClaw,
  pi,
  opencode,
};

/** Raise it when a reader learns to find more, so that the transcripts which are still there are read again. */
const READERS_VERSION = 2;

interface ConversationOptions {
  agents: Agent[];
  stays(): Stay[];
  archives: Archives;
  env: ReadRequest["env"];
  ignoreWindows?: boolean;
}

export interface Conversations {
  collect(agent: Agent): Promise<Collected>;
  /** The archives that `collect` found for the agent. */
  archivesOf(agent: Agent): AgentArchive[];
}

const idIn = (runtime: Runtime, ts: string): string => `conversation:${runtime}:${ts}`;

/** What Status and running conversations are told of the turns that were rewound. */
function newsOfRewinds(runtime: Runtime, takenBack: string[], zone: string): Partial<Collected> {
  const { label } = RUNTIMES[runtime];
  return {
    notices:
      takenBack.length > 0
        ? [`Left out: ${plural(takenBack.length, "turn")} in ${label} that your user took back.`]
        : [],
    deleted: takenBack.map((ts) => ({
      id: idIn(runtime, ts),
      name: `the turn of ${localStamp(timeOf(ts), zone)} in ${label}`,
      section: "Conversations",
    })),
  };
}

function itemMaker(runtime: Runtime, agent: string): ToItem {
  const audience = onlyFor(agent);
  return ({ ts, author, text, external, bot }, parent) => ({
    kind: "message",
    medium: "conversation",
    id: idIn(runtime, ts),
    key: ts,
    section: "Conversations",
    trust: external ? "external" : "own",
    audience,
    group: `Conversations in ${RUNTIMES[runtime].label}`,
    where: RUNTIMES[runtime].label,
    author,
    time: timeOf(ts),
    text,
    said: text,
    isOwners: !external && !bot,
    signs: { withoutPreviews: text, isBot: bot },
    parent: parent && { id: idIn(runtime, parent.ts), key: parent.ts, time: timeOf(parent.ts) },
  });
}

export function openConversations(
  { agents, stays, archives, env, ignoreWindows }: ConversationOptions,
  tools: Tools,
): Conversations {
  const { clock, clean } = tools;
  const shelves = new Map<Agent, AgentArchive[]>();

  /** Puts what is new in the transcripts into the archive. */
  async function update(
    agent: Agent,
    runtime: Runtime,
    archive: Archive<Progress>,
    days: number,
  ): Promise<Partial<Collected>> {
    const source = `conversations:${runtime}`;
    const readFor = JSON.stringify([days, agent.workspace, archive.edition, READERS_VERSION]);
    const progress = archive.progress();
    const neighbours = agents.filter(({ name, workspace }) => name !== agent.name && workspace === agent.workspace);
    try {
      const read = await RUNTIMES[runtime].read({
        workspace: agent.workspace,
        neighbours: neighbours.map(({ name }) => name.toLowerCase()),
        env,
        isOurs: ownership(agent, stays()),
        since: Math.min(archive.since || Infinity, archives.startOf(days)),
        marks: (progress.readFor === readFor && progress.marks) || {},
      });
      const reached = takeIn(archive, read, (said) => turnsOf(said, agent.name, clean.redact));
      if (Object.keys(read.marks).length > 0 || progress.marks || archive.summaries.size > 0)
        archive.record({ ...reached, readFor });
      return { warnings: read.warnings.map((warning) => ({ source, ...warning })) };
    } catch (error) {
      return { stale: [{ source, since: null, message: messageOf(error) }] };
    }
  }

  async function collectFrom(agent: Agent, runtime: Runtime, windowDays: number): Promise<Collected> {
    const { history, name } = agent;
    const days = Math.max(history.days, windowDays);
    const archiveName = archiveNameOf(agent, runtime, stays(), archives);
    const archive = archives.open<Progress>("conversations", archiveName, [agent]);
    const troubles = await update(agent, runtime, archive, days);

    const toItem = itemMaker(runtime, name);
    const isKept = history.days > 0 && archive.weeks().length > 0;
    const since = windowStart(clock.now, windowDays * 24, clock.zone);
    const archived = isKept
      ? [
          {
            name: `${name} ${runtime}`,
            id: `conversations/${archiveName}`,
            archive,
            toItem,
            basis: name,
            since: archives.startOf(days),
            windowStart: since,
          },
        ]
      : [];
    remember(shelves, agent, (): AgentArchive[] => []).push(...archived);
    if (ignoreWindows && archived.length > 0) return merge([troubles]);

    const weeks = archive.weeks().filter((week) => Date.parse(week) <= clock.until);
    // The last week before the window tells when anything was last said, and a turn may reach from it into the window.
    const first = Math.max(
      0,
      weeks.findLastIndex((week) => Date.parse(week) + WEEK <= since),
    );
    const posts = weeks.slice(first).flatMap((week) => archive.read(week));
    const items = itemsOfPosts(posts, { toItem, since }, clock.until);
    const label = `conversations in ${RUNTIMES[runtime].label}`;
    const newest = items.length === 0 ? posts.findLast(({ ts }) => timeOf(ts) <= clock.until) : undefined;
    const takenBack = archive.progress().takenBack?.filter((ts) => timeOf(ts) >= since && timeOf(ts) <= clock.until);
    return merge([
      troubles,
      { items },
      newsOfRewinds(runtime, takenBack ?? [], clock.zone),
      { quiet: newest && [{ name: label, newest: timeOf(newest.ts) }] },
      troublesOf(archive, `conversations:${runtime}`, label),
    ]);
  }

  return {
    archivesOf: (agent) => (shelves.get(agent) ?? []).toSorted((a, b) => compareText(a.name, b.name)),
    async collect(agent) {
      const { from = [], days = 0 } = agent.conversations ?? {};
      return merge(await Promise.all([...new Set(from)].map((runtime) => collectFrom(agent, runtime, days))));
    },
  };
}
