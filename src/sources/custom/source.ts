import * as z from "zod";
import { Fault, messageOf } from "../../base/errors.ts";
import { digest } from "../../base/hash.ts";
import { type Collected, type Item, SECTIONS } from "../../base/item.ts";
import type { Source, SourceContext } from "../../base/source.ts";
import type { Deadline } from "../../base/time/deadline.ts";
import { within } from "../../base/time/deadline.ts";
import { parseTime } from "../../base/time/parse.ts";
import { iso } from "../../base/time/zone.ts";
import type { Agent } from "../../config/schema.ts";
import type { Tools } from "../tools.ts";

const sectionNamed = (name: unknown): unknown =>
  SECTIONS.find((section) => section.toLowerCase() === String(name).toLowerCase().replace(/[-_]/g, " ")) ?? name;

const itemSchema = z.object({
  id: z.string().min(1),
  section: z.preprocess(sectionNamed, z.enum(SECTIONS)),
  text: z.string(),
  trust: z.enum(["own", "external"]).default("external"),
  group: z.string().optional(),
  title: z.string().optional(),
  time: z.union([z.number(), z.string(), z.date()]).nullish(),
  priority: z.number().optional(),
  brief: z.string().optional(),
  pinned: z.boolean().optional(),
});

const resultSchema = z.object({
  items: z.array(z.unknown()),
  warnings: z.array(z.union([z.string(), z.object({ message: z.string(), path: z.string().optional() })])).default([]),
});

interface LastGood {
  at: number;
  items: Item[];
}

/** A user's source, with its name and its place in the agent's list. */
interface Listed {
  source: Source;
  name: string;
  index: number;
}

export interface Custom {
  /** Runs a user's source. When it throws or is late, its last good items stand in. */
  collect(listed: Listed, agent: Pick<Agent, "name" | "workspace">): Promise<Partial<Collected>>;
}

/** Checks and redacts what a source returned. A malformed item becomes a warning. */
function readResult(returned: unknown, name: string, { clock, clean }: Tools): Pick<Collected, "items" | "warnings"> {
  const result = resultSchema.safeParse(returned);
  if (!result.success) throw new Fault("Its collect() must return { items, warnings }.");
  const warnings = result.data.warnings.map((warning) => ({
    source: name,
    ...(typeof warning === "string" ? { message: warning } : warning),
  }));
  const items: Item[] = [];
  for (const [position, raw] of result.data.items.entries()) {
    const { data, error } = itemSchema.safeParse(raw);
    if (!data) {
      const [issue] = error.issues;
      const message = `items[${position}] was skipped: ${issue?.path.join(".")}: ${issue?.message}`;
      warnings.push({ source: name, message });
      continue;
    }
    const fields = Object.entries(data).map(([key, value]) => [
      key,
      typeof value === "string" ? clean.redact(value) : value,
    ]);
    items.push({ ...(Object.fromEntries(fields) as typeof data), time: parseTime(data.time, clock.zone) });
  }
  return { items, warnings };
}

export function openCustom({ deadline }: { deadline: () => Deadline }, tools: Tools): Custom {
  const { clock, cache } = tools;
  const upToNow = (items: Item[]): Item[] => items.filter((item) => (item.time ?? 0) <= clock.until);
  return {
    async collect({ source, name, index }, { name: agent, workspace }) {
      const file = `sources/${digest(JSON.stringify([agent, name, index]))}`;
      const last = cache.read<LastGood>(file)?.data;
      const { seconds, at, signal } = deadline();
      const context: SourceContext = { now: new Date(clock.now), timezone: clock.zone, agent, workspace, signal };
      const late = new Fault(`It did not answer within ${seconds} s (slack.deadlineSeconds).`);
      try {
        const returned = await within(at - performance.now(), source.collect(context), late);
        const { items, warnings } = readResult(returned, name, tools);
        cache.write<LastGood>(file, () => ({ data: { at: clock.now, items } }));
        return { items: upToNow(items), warnings };
      } catch (error) {
        return {
          items: upToNow(last?.items ?? []),
          stale: [{ source: name, since: last ? iso(last.at) : null, message: messageOf(error) }],
        };
      }
    },
  };
}
