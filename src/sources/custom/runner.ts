/** The process in which one of the user's sources runs. */

import { setImmediate } from "node:timers/promises";
import * as z from "zod";
import { Fault, messageOf } from "../../base/errors.ts";
import { serveIsolated } from "../../base/isolated.ts";
import { SECTIONS } from "../../base/item.ts";
import type { SourceContext, SourceItem } from "../../base/source.ts";
import { startDeadline } from "../../base/time/deadline.ts";
import { evaluate } from "../../config/evaluate.ts";
import type { UserConfig } from "../../config/schema.ts";

const sectionNamed = (name: unknown): unknown =>
  SECTIONS.find((section) => section.toLowerCase() === String(name).toLowerCase().replace(/[-_]/g, " ")) ?? name;

const itemSchema = z.object({
  id: z.string().min(1),
  section: z.preprocess(sectionNamed, z.enum(SECTIONS).exclude(["Facts", "Earlier", "Calendar"])),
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

export interface SourceRun extends Omit<SourceContext, "signal"> {
  /** The config, and its text. */
  file: string;
  code: string;
  /** The source's place in the agent's list. */
  index: number;
  seconds: number;
}

export interface SourceAnswer {
  items: SourceItem[];
  warnings: { message: string; path?: string }[];
}

/** Checks what a source returned. A malformed item becomes a warning. */
function checked(returned: unknown): SourceAnswer {
  const result = resultSchema.safeParse(returned);
  if (!result.success) throw new Fault("Its collect() must return { items, warnings }.");
  const warnings = result.data.warnings.map((warning) =>
    typeof warning === "string" ? { message: warning } : warning,
  );
  const items: SourceItem[] = [];
  for (const [position, raw] of result.data.items.entries()) {
    const { data, error } = itemSchema.safeParse(raw);
    const issue = error?.issues[0];
    if (data) items.push({ ...data, time: data.time ?? undefined });
    else warnings.push({ message: `items[${position}] was skipped: ${issue?.path.join(".")}: ${issue?.message}` });
  }
  return { items, warnings };
}

serveIsolated(async ({ file, code, index, seconds, ...context }: SourceRun, { loaded, unhandled }) => {
  const config = (await evaluate(code, file)) as UserConfig;
  const source = config.agents[context.agent]?.sources?.[index];
  if (!source || !("collect" in source)) throw new Fault("The config no longer lists it.");
  await loaded();
  const { items, warnings } = checked(await source.collect({ ...context, signal: startDeadline(seconds).signal }));
  // Node reports an unhandled rejection only once the current turn is over.
  await setImmediate();
  const strays = unhandled().map((reason) => ({ message: `It left a rejection unhandled: ${messageOf(reason)}` }));
  return { items, warnings: [...warnings, ...strays] } satisfies SourceAnswer;
});
