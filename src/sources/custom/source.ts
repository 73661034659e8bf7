import type { Collected } from "../../base/collected.ts";
import { messageOf } from "../../base/errors.ts";
import { digest } from "../../base/hash.ts";
import type { Item } from "../../base/item.ts";
import type { SourceItem } from "../../base/source.ts";
import { parseTime } from "../../base/time/parse.ts";
import { iso } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Agent, Config } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";
import { toItem } from "./items.ts";
import type { SourceAnswer, SourceRun } from "./runner.ts";

interface LastGood {
  at: number;
  items: SourceItem[];
}

interface CustomOptions extends Pick<Config, "file" | "code"> {
  deadlineSeconds: number;
}

export interface Custom {
  /** Runs the source at `index` of the agent's list. When it fails in any way, its last good items stand in. */
  collect(agent: Pick<Agent, "name" | "workspace">, name: string, index: number): Promise<Partial<Collected>>;
}

function redacted(item: SourceItem, redact: Redact): SourceItem {
  const fields = Object.entries(item).map(([key, value]) => [key, typeof value === "string" ? redact(value) : value]);
  return Object.fromEntries(fields);
}

export function openCustom({ file, code = "", deadlineSeconds: seconds }: CustomOptions, tools: Tools): Custom {
  const { clock, cache, clean, forgotten } = tools;
  const upToNow = (items: SourceItem[], agent: string): Item[] =>
    items.map((item) => toItem(item, agent, clock.zone)).filter((item) => (item.time ?? 0) <= clock.until);
  const late = `It did not answer within ${seconds} s (slack.deadlineSeconds).`;
  return {
    async collect({ name: agent, workspace }, name, index) {
      const cacheName = `sources/${digest(JSON.stringify([agent, name, index]))}` as const;
      const last = cache.read<LastGood>(cacheName);
      const run: SourceRun = {
        file,
        code,
        index,
        seconds,
        now: new Date(clock.now),
        timezone: clock.zone,
        agent,
        workspace,
      };
      try {
        const { callIsolated } = await import("../../base/isolated.ts");
        const answer = await callIsolated<SourceRun, SourceAnswer>("source-runner.cjs", run, { seconds, late });
        const isOut = forgotten.erasedFrom([agent]);
        const items = answer.items
          .map((item) => redacted(item, clean.redact))
          .filter(({ time, text, title, brief }) => !isOut?.(parseTime(time, clock.zone), text, title, brief));
        cache.write<LastGood>(cacheName, { at: clock.now, items });
        return {
          items: upToNow(items, agent),
          warnings: answer.warnings.map((warning) => ({ source: name, ...warning })),
        };
      } catch (error) {
        return {
          items: upToNow(last?.items ?? [], agent),
          stale: [{ source: name, since: last ? iso(last.at) : null, message: messageOf(error) }],
        };
      }
    },
  };
}
