import path from "node:path";
import type { Agent, Config } from "../config/schema.ts";
import { Fault, messageOf } from "../errors.ts";
import { createClean } from "../payload/clean.ts";
import { type Run, startRun } from "../run.ts";
import { type Channel, keyOf, refersTo } from "../sources/slack/directory.ts";
import { deliver, type Outgoing, outgoing } from "../sources/slack/post.ts";
import { directoryOf, readChannel } from "../sources/slack/workspace.ts";
import { asJob, type JobOptions, type JobResult } from "../store/job-record.ts";
import { readState, writeState } from "../store/state.ts";
import { nextRun } from "../time/cron.ts";
import { DAY, HOUR } from "../time/zone.ts";
import { type Declaration, declarationsOf } from "./declarations.ts";
import { digestOf, type News, newsIn } from "./digest.ts";

/** How far back a first briefing looks, and any briefing at most. */
const FIRST_REACH = DAY;
const LONGEST_REACH = 35 * DAY;

interface Progress {
  /** When it was last due and could read all its channels. */
  at: number;
  /** The last timestamp that it has covered, by channel id. */
  covered: Record<string, string>;
}

interface State {
  briefings: Record<string, Progress>;
  outbox: Outgoing[];
}

export interface Briefings extends JobResult {
  briefings: { agent: string; file: string; channel: string; messages: number; text: string }[];
}

const keyFor = ({ agent, file }: Declaration): string => `${agent.name}\n${file}`;

/** The channel that a file names, if the config gives it to the agent. A name that it does not give is never looked up. */
async function allowed(reference: string, agent: Agent, run: Run): Promise<Channel> {
  const { resolve } = directoryOf(run);
  const same = agent.slack.channels.find((own) => keyOf(own) === keyOf(reference));
  if (same) return resolve(same);
  const own = await Promise.all(agent.slack.channels.map((name) => resolve(name).catch(() => undefined)));
  const match = own.find((channel) => channel && refersTo(reference, channel));
  if (!match)
    throw new Fault(
      `${reference} is not among this agent's channels. Add it to agents.${agent.name}.slack.channels, or take it out of the file.`,
    );
  return match;
}

/** What is new for one briefing. It moves `progress` on for each channel that it could read. */
async function gather(declaration: Declaration, progress: Progress, run: Run, refuse: (why: string) => void) {
  const { agent } = declaration;
  const target = await allowed(declaration.target, agent, run);
  const sources = await Promise.all(declaration.channels.map((name) => allowed(name, agent, run)));
  const found: { label: string; news: News[] }[] = [];
  let complete = true;
  for (const { id, label } of new Map(sources.map((channel) => [channel.id, channel])).values()) {
    const snapshot = await readChannel(id, run).catch(messageOf);
    if (typeof snapshot === "string" || snapshot.failure) {
      complete = false;
      refuse(`${label} waits for the next run. ${typeof snapshot === "string" ? snapshot : snapshot.failure}`);
    } else if (snapshot.channel.isPrivate && id !== target.id) {
      refuse(`${label} is private, so its text is posted only back to it. Give it a briefing of its own.`);
    } else {
      const after = progress.covered[id] ?? (progress.at / 1000).toFixed(6);
      const news = newsIn(snapshot, after, run.now);
      progress.covered[id] = news.at(-1)?.ts ?? after;
      if (news.length > 0) found.push({ label, news });
    }
  }
  if (complete) progress.at = run.now;
  return { target, found };
}

async function briefAll(config: Config, { now: pinned, dryRun }: JobOptions): Promise<Briefings> {
  const now = pinned ?? Date.now();
  const file = path.join(config.stateDir, "briefings.json");
  const state = readState<State>(file) ?? { briefings: {}, outbox: [] };
  const save = (): void => (dryRun ? undefined : writeState(file, state));
  const result: Briefings = { briefings: [], faults: [] };
  const local = startRun(config, { now: pinned });
  const refuser = (agent: Agent) => (name: string, why: string) =>
    void result.faults.push(local.redact(`${agent.name}: ${name}: ${why}`));
  const progressOf = (declaration: Declaration): Progress =>
    state.briefings[keyFor(declaration)] ?? { at: now - FIRST_REACH, covered: {} };
  const due = config.agents
    .flatMap((agent) => declarationsOf(agent, local, refuser(agent)))
    .filter((declaration) => nextRun(declaration.schedule, progressOf(declaration).at, config.timezone) <= now);
  if (due.length === 0 && state.outbox.length === 0) return result;

  // A weekly briefing needs a week of threads, whatever the payload shows.
  const reach = Math.min(LONGEST_REACH, Math.max(0, ...due.map((declaration) => now - progressOf(declaration).at)));
  const slack = { days: Math.ceil(reach / DAY), threadHours: Math.ceil(reach / HOUR) };
  // The names cache is a day old at most, which is too old for knowing that a channel is not private.
  const run = startRun(
    { ...config, agents: config.agents.map((agent) => ({ ...agent, slack: { ...agent.slack, ...slack } })) },
    { now: pinned, freshChannels: true },
  );

  for (const declaration of due) {
    const { agent, file: name } = declaration;
    try {
      const progress = progressOf(declaration);
      const { target, found } = await gather(declaration, progress, run, (why) => refuser(agent)(name, why));
      state.briefings[keyFor(declaration)] = progress;
      if (found.length === 0) continue;
      const text = digestOf(
        `${path.basename(name, ".md")}, for ${agent.name}`,
        found,
        createClean(run.redact),
        run.zone,
      );
      result.briefings.push({
        agent: agent.name,
        file: name,
        channel: target.label,
        messages: found.flatMap(({ news }) => news).length,
        text,
      });
      if (!config.slack.export)
        state.outbox.push(outgoing(target.id, text, JSON.stringify([keyFor(declaration), progress.covered])));
    } catch (error) {
      refuser(agent)(name, messageOf(error));
    }
  }
  save();
  if (!dryRun) result.faults.push(...(await deliver(state.outbox, save, run)));
  return result;
}

/** Posts each briefing that is due and has news. */
export const brief = (config: Config, options: JobOptions = {}): Promise<Briefings> =>
  asJob(config, "brief", options, () => briefAll(config, options));
