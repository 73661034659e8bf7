import * as z from "zod";
import { Fault, messageOf } from "../errors.ts";
import { type Collected, type Item, SECTIONS, type Warning } from "../item.ts";
import type { Run } from "../run.ts";
import type { Source, SourceContext } from "../source.ts";
import { digest } from "../store/files.ts";
import { within } from "../time/deadline.ts";
import { parseTime } from "../time/parse.ts";
import { iso } from "../time/zone.ts";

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

/** Holds a user's source to the contract: checks its items, ends it at the deadline, and keeps its last good copy. */
export function customSource(source: Source, index: number, run: Run): Source<Partial<Collected>> {
  const name = source.name || `sources[${index}]`;

  async function read(context: SourceContext): Promise<{ items: Item[]; warnings: Warning[] }> {
    const late = new Fault(`It did not answer within ${run.config.slack.deadlineSeconds} s (slack.deadlineSeconds).`);
    const result = resultSchema.safeParse(
      await within(run.deadline().at - performance.now(), source.collect(context), late),
    );
    if (!result.success) throw new Fault("Its collect() must return { items, warnings }.");
    const warnings = result.data.warnings.map((warning) => ({
      source: name,
      ...(typeof warning === "string" ? { message: warning } : warning),
    }));
    const items = result.data.items.flatMap((raw, position): Item[] => {
      const { data, error } = itemSchema.safeParse(raw);
      if (!data) {
        const [issue] = error.issues;
        warnings.push({
          source: name,
          message: `items[${position}] was skipped: ${issue?.path.join(".")}: ${issue?.message}`,
        });
        return [];
      }
      const texts = Object.entries(data).map(([key, value]) => [
        key,
        typeof value === "string" ? run.redact(value) : value,
      ]);
      return [{ ...(Object.fromEntries(texts) as typeof data), time: parseTime(data.time, run.zone) }];
    });
    return { items, warnings };
  }

  return {
    name,
    async collect(context) {
      const file = `sources/${digest(JSON.stringify([context.agent, name, index]))}`;
      const last = run.cache.read<LastGood>(file)?.data;
      const shown = (items: Item[]): Item[] => items.filter((item) => (item.time ?? 0) <= run.until);
      try {
        const { items, warnings } = await read(context);
        run.cache.write<LastGood>(file, () => ({ data: { at: run.now, items } }));
        return { items: shown(items), warnings };
      } catch (error) {
        return {
          items: shown(last?.items ?? []),
          stale: [{ source: name, since: last ? iso(last.at) : null, message: messageOf(error) }],
        };
      }
    },
  };
}
