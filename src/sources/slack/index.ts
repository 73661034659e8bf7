import type { Agent } from "../../config/schema.ts";
import { messageOf } from "../../errors.ts";
import { type Collected, merge } from "../../item.ts";
import type { Run } from "../../run.ts";
import type { Source } from "../../source.ts";
import { iso } from "../../time/zone.ts";

/** The agent's Slack channels. Each fails, and falls back to its last good copy, on its own. */
export function slackSource({ slack }: Agent, run: Run): Source<Partial<Collected>> {
  async function collect(): Promise<Partial<Collected>> {
    const { directoryOf, reachOf, readChannel } = await import("./workspace.ts");
    const { viewOf } = await import("./view.ts");
    const results = await Promise.allSettled(slack.channels.map((reference) => readChannel(reference, run)));
    const shown = new Set<string>();
    const parts = results.map((result, index): Partial<Collected> => {
      const source = `slack:${slack.channels[index]?.replace(/^#/, "")}`;
      if (result.status === "rejected") return { stale: [{ source, since: null, message: messageOf(result.reason) }] };
      const { channel, failure, at } = result.value;
      if (shown.has(channel.id)) return {};
      shown.add(channel.id);
      // The windows of a stale copy stand still, or it would empty itself during a long outage.
      const now =
        failure && at !== null && !result.value.posts.some(({ ts }) => Number(ts) * 1000 > at)
          ? Math.min(at, run.now)
          : run.now;
      const everything = { messages: Number.POSITIVE_INFINITY, scan: 0, since: 1, threadsSince: 1 };
      const view = run.once(`slack-view:${channel.id}:${JSON.stringify({ ...slack, channels: [] })}`, () =>
        viewOf(result.value, run.archive ? everything : reachOf([slack], now, run.zone), run),
      );
      return failure ? { ...view, stale: [{ source, since: at === null ? null : iso(at), message: failure }] } : view;
    });
    const warnings = [...directoryOf(run).faults].sort().map((message) => ({ source: "slack", message }));
    return merge([...parts, { warnings }]);
  }
  return { name: "slack", collect: () => (slack.channels.length > 0 ? collect() : {}) };
}
