import type { Agent } from "../../config/schema.ts";
import { Fault, messageOf } from "../../errors.ts";
import type { Run } from "../../run.ts";
import { digest } from "../../store/files.ts";
import { overdueAt } from "../../time/cron.ts";
import { windowStart } from "../../time/zone.ts";
import type { Call } from "./client.ts";
import { type Channel, type Directory, openDirectory, refersTo } from "./directory.ts";
import { hasCode } from "./fault.ts";
import { type Reach, scanChannel } from "./scan.ts";
import { type Snapshot, toSnapshot } from "./snapshot.ts";
import type { Transport } from "./transport.ts";

export function reachOf(settings: Agent["slack"][], now: number, zone: string): Reach {
  const most = (key: Exclude<keyof Agent["slack"], "channels">): number =>
    Math.max(0, ...settings.map((slack) => slack[key]));
  return {
    messages: most("messages"),
    scan: most("scan"),
    since: windowStart(now, most("days") * 24, zone),
    threadsSince: windowStart(now, most("threadHours"), zone),
  };
}

export const callOf = (run: Run): Promise<Call> =>
  run.once("slack-client", async () => (await import("./client.ts")).slackClient(run));

export const transportOf = (run: Run): Promise<Transport> =>
  run.once("slack-transport", async () => {
    const place = run.config.slack.export;
    if (place) return (await import("./export.ts")).exportTransport(place, run.until);
    return (await import("./api.ts")).apiTransport(await callOf(run), run.until);
  });

/** Not by token: the last good copies must outlive one that was revoked. */
const cacheFolder = ({ config: { slack } }: Run): string =>
  `slack/${digest(slack.export ?? slack.tokenEnv).slice(0, 8)}`;

export const directoryOf = (run: Run): Directory =>
  run.once("slack-directory", () => openDirectory(() => transportOf(run), `${cacheFolder(run)}/names`, run));

const snapshotName = (channel: Channel, run: Run): string => `${cacheFolder(run)}/${encodeURIComponent(channel.id)}`;

const storedSnapshot = (channel: Channel | undefined, run: Run): Snapshot | undefined =>
  channel && run.once(snapshotName(channel, run), () => run.cache.read<Snapshot>(snapshotName(channel, run))?.data);

function keep(snapshot: Snapshot, run: Run): Snapshot {
  run.cache.write(snapshotName(snapshot.channel, run), () => ({ data: snapshot }));
  return snapshot;
}

/** Reads a channel as far as any agent that shares it needs. */
async function fetchChannel(channel: Channel, run: Run): Promise<Snapshot> {
  run.progress?.(`Reading Slack ${channel.label}`);
  const { names, learn, forget } = directoryOf(run);
  const previous = storedSnapshot(channel, run);
  const sharing = run.config.agents
    .map((agent) => agent.slack)
    .filter(({ channels }) => channels.some((name) => refersTo(name, channel)));
  const reach = reachOf(sharing, run.now, run.zone);
  const scan = await scanChannel(
    channel.id,
    run.archive ? { ...reach, scan: Number.POSITIVE_INFINITY, since: 0, threadsSince: 0 } : reach,
    {
      transport: await transportOf(run),
      until: run.until,
      // An export is read whole, so what an earlier run knew must not change the result.
      known: new Map(
        run.config.slack.export ? [] : previous?.posts.flatMap(({ ts, latest }) => (latest ? [[ts, latest]] : [])),
      ),
      urgent: run.once("slack-urgent", (): Promise<unknown>[] => []),
      learn,
    },
  );
  if (scan.interruption && scan.history.length === 0) {
    // The name may have passed to another channel.
    if (hasCode(scan.interruption.error, "channel_not_found", "not_in_channel")) forget(channel.label);
    throw scan.interruption.error;
  }
  return keep(toSnapshot(scan, { channel, previous, now: run.now, names, redact: run.redact }), run);
}

/** A channel, read once a run; or its last good copy, with the reason. Throws when there is neither. */
export async function readChannel(reference: string, run: Run): Promise<Snapshot> {
  const directory = directoryOf(run);
  if (run.offline && !run.config.slack.export) {
    const stored = storedSnapshot(directory.recall(reference), run);
    if (!stored) throw new Fault("It has not been fetched yet. Run `boot-payload compile`.");
    const isOld = stored.at !== null && run.now > overdueAt(run.config.schedule.compile, stored.at, run.zone);
    return isOld ? { failure: "It has not been fetched lately. Run `boot-payload compile`.", ...stored } : stored;
  }
  try {
    const channel = await directory.resolve(reference);
    return await run.once(`slack:${channel.id}`, () => fetchChannel(channel, run));
  } catch (error) {
    const stored = storedSnapshot(directory.recall(reference), run);
    if (!stored) throw error;
    return keep({ ...stored, failure: run.redact(messageOf(error)) }, run);
  }
}
