import type { Collected } from "../../base/collected.ts";
import type { Item } from "../../base/item.ts";
import type { SourceItem } from "../../base/source.ts";
import { parseTime } from "../../base/time/parse.ts";
import type { Redact } from "../../clean/redact.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { readOrLastGood, staleOf } from "../last-good.ts";
import type { Tools } from "../tools.ts";
import { toItem } from "./items.ts";
import type { SourceAnswer, SourceRun } from "./runner.ts";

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
  const { clock, clean, forgotten } = tools;
  const upToNow = (items: SourceItem[], agent: string): Item[] =>
    items.map((item) => toItem(item, agent, clock.zone)).filter((item) => (item.time ?? 0) <= clock.until);
  const late = `It did not answer within ${seconds} s (slack.deadlineSeconds).`;
  return {
    async collect({ name: agent, workspace }, name, index) {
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
      let warnings: SourceAnswer["warnings"] = [];
      async function read(): Promise<SourceItem[]> {
        const { callIsolated } = await import("../../base/isolated.ts");
        const answer = await callIsolated<SourceRun, SourceAnswer>("source-runner.cjs", run, { seconds, late });
        const isOut = forgotten.erasedFrom([agent]);
        warnings = answer.warnings;
        return answer.items
          .map((item) => redacted(item, clean.redact))
          .filter(({ time, text, title, brief }) => !isOut?.(parseTime(time, clock.zone), text, title, brief));
      }
      const outcome = await readOrLastGood({ identity: [agent, name, index], read }, tools);
      return {
        items: upToNow(outcome.copy ?? [], agent),
        warnings: warnings.map((warning) => ({ source: name, ...warning })),
        stale: staleOf(name, outcome),
      };
    },
  };
}
