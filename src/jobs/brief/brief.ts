import path from "node:path";
import { messageOf } from "../../base/errors.ts";
import { asJob, type JobOptions, type JobResult } from "../../base/files/job-record.ts";
import { readState, writeState } from "../../base/files/state.ts";
import { nextRun } from "../../base/time/cron.ts";
import { DAY, HOUR } from "../../base/time/zone.ts";
import { channelKey } from "../../config/channel-key.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { timeOf, tsAt } from "../../sources/archive/post.ts";
import { deliver, type Outgoing, outgoing, takesTextFromElsewhere } from "../../sources/slack/post.ts";
import { type Run, startRun } from "../run.ts";
import { type Declaration, declarationsOf } from "./declarations.ts";
import { digestOf, forOutsiders, type News, newsIn } from "./digest.ts";
import { routeOf } from "./route.ts";

/** How far back a first briefing looks, and any briefing at most. */
const FIRST_REACH = DAY;
const LONGEST_REACH = 35 * DAY;

interface Progress {
  /** When it last ran. */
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

const audienceOf = ({ agent, target }: Declaration): string => `${agent.name}\n${channelKey(target)}\n`;
const keyFor = (declaration: Declaration): string => audienceOf(declaration) + declaration.file;

/** A new file, or a renamed one, goes on from what its audience has been told. */
function progressIn({ briefings }: State, declaration: Declaration, now: number): Progress {
  const told = Object.entries(briefings)
    .filter(([key]) => key.startsWith(audienceOf(declaration)))
    .map(([, progress]) => progress);
  const covered = told.sort((a, b) => a.at - b.at).flatMap((progress) => Object.entries(progress.covered));
  return (
    briefings[keyFor(declaration)] ?? {
      at: now - FIRST_REACH,
      covered: Object.fromEntries(covered.filter(([, ts]) => timeOf(ts) > now - FIRST_REACH)),
    }
  );
}

/** What is new for one briefing. It moves `progress` on for each channel that it could read. */
async function gather(declaration: Declaration, progress: Progress, run: Run, refuse: (why: string) => void) {
  const { slack } = run.sources;
  const { now } = run.clock;
  const { target, sources, refusals } = await routeOf(declaration, slack.connection.directory());
  for (const refusal of refusals) refuse(refusal);
  const found: { label: string; news: News[] }[] = [];
  const covered: Progress["covered"] = {};
  let failures = 0;
  for (const { id, label } of sources) {
    const snapshot = await slack.channels.read(id).catch(messageOf);
    const after = progress.covered[id] ?? tsAt(progress.at);
    if (typeof snapshot === "string" || snapshot.failure) {
      covered[id] = after;
      failures++;
      refuse(
        `${label} could not be read; its news is kept for later. ${typeof snapshot === "string" ? snapshot : snapshot.failure}`,
      );
    } else {
      const news = newsIn(snapshot, after, now);
      covered[id] = news.at(-1)?.ts ?? (timeOf(after) > now - HOUR ? after : tsAt(now - HOUR));
      if (news.length > 0) found.push({ label, news });
    }
  }
  // With nothing to post, a failed read is tried again soon. After a post, it waits for the next briefing.
  Object.assign(progress, { covered, at: failures > 0 && found.length === 0 ? progress.at : now });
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
    void result.faults.push(local.clean.redact(`${agent.name}: ${name}: ${why}`));
  const progressOf = (declaration: Declaration): Progress => progressIn(state, declaration, now);
  const due = config.agents
    .flatMap((agent) => declarationsOf(agent, local.sources.workspaces.read(agent), refuser(agent)))
    .filter((declaration) => nextRun(declaration.schedule, progressOf(declaration).at, config.timezone) <= now);
  if (due.length === 0 && state.outbox.length === 0) return result;

  // A weekly briefing needs a week of threads, whatever the payload shows.
  const starts = due.map(progressOf).flatMap(({ at, covered }) => [at, ...Object.values(covered).map(timeOf)]);
  const reach = Math.min(LONGEST_REACH, now - Math.min(now, ...starts));
  const slack = { days: Math.ceil(reach / DAY), threadHours: Math.ceil(reach / HOUR) };
  // A channel may have been made private or shared since its name was cached, so Slack is asked again.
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
      // The file's name is from elsewhere too, and an agent can put anything in it.
      const isOwnText = !takesTextFromElsewhere(target);
      const text = isOwnText
        ? digestOf(
            "what is new",
            forOutsiders(found, run.sources.slack.connection.directory().channels.labels()),
            run.clean,
            config.timezone,
          )
        : digestOf(`${path.basename(name, ".md")}, for ${agent.name}`, found, run.clean, config.timezone);
      result.briefings.push({
        agent: agent.name,
        file: name,
        channel: target.label,
        messages: found.flatMap(({ news }) => news).length,
        text,
      });
      const key = JSON.stringify([keyFor(declaration), progress.covered]);
      if (!config.slack.export) state.outbox.push({ ...outgoing(target.id, text, key), isOwnText });
    } catch (error) {
      refuser(agent)(name, messageOf(error));
    }
  }
  save();
  if (!dryRun)
    result.faults.push(...(await deliver(state.outbox, save, run.sources.slack.connection, run.clean.redact)));
  return result;
}

/** Posts each briefing that is due and has news. */
export const brief = (config: Config, options: JobOptions = {}): Promise<Briefings> =>
  asJob(config, "brief", options, () => briefAll(config, options));
