import path from "node:path";
import { homeConfigFolder } from "../config/read.ts";
import type { Agent, Config } from "../config/schema.ts";
import type { Collected } from "../item.ts";
import { assemble, type Payload } from "../payload/assemble.ts";
import { createClean } from "../payload/clean.ts";
import { createLayout, type Layout } from "../payload/layout.ts";
import { countRedactions } from "../payload/redact.ts";
import { type Size, sizeOf } from "../payload/size.ts";
import type { Stats } from "../payload/stats.ts";
import type { Run } from "../run.ts";
import { shellQuote } from "../self.ts";
import { isInside, sha256 } from "../store/files.ts";
import { compareText, shorten } from "../text/strings.ts";
import { overdueAt } from "../time/cron.ts";
import { iso } from "../time/zone.ts";
import { sizeCacheOf } from "./size-cache.ts";

export const layoutOf = (run: Run): Layout =>
  run.once("layout", () => createLayout({ clean: createClean(run.redact), sizes: sizeCacheOf(run), zone: run.zone }));

/** The budget in plain o200k tokens. */
function budgetOf({ budget, tokenScale }: Agent): Size {
  const tokens = Math.floor(budget.tokens / tokenScale);
  return {
    tokens: Math.ceil(tokens * tokenScale) > budget.tokens ? tokens - 1 : tokens,
    chars: budget.chars ?? Number.POSITIVE_INFINITY,
    bytes: budget.bytes ?? Number.POSITIVE_INFINITY,
  };
}

/** The flags with which the agent, in its workspace, can call us. */
function flagsOf({ name, workspace }: Agent, { file }: Config): string {
  const isFound = isInside(path.dirname(file), workspace) || path.dirname(file) === homeConfigFolder();
  return ["--agent", name, ...(isFound ? [] : ["--config", file])].map(shellQuote).join(" ");
}

export function buildPayload(agent: Agent, collected: Collected, run: Run, light = false): Payload {
  const { name, role } = agent;
  return assemble(collected, {
    name,
    role,
    light,
    flags: flagsOf(agent, run.config),
    budget: budgetOf(agent),
    now: run.now,
    zone: run.zone,
    layout: layoutOf(run),
  });
}

export const scaled = ({ tokens }: Size, { tokenScale }: Agent): number => Math.ceil(tokens * tokenScale);

/** The stats of a payload. `changed` and `durationMs` are for the writer to fill in. */
export function statsOf(agent: Agent, payload: Payload, { stale }: Collected, run: Run): Stats {
  const section = (title: string, size: Size, items: number): Stats["sections"][number] => ({
    title,
    tokens: scaled(size, agent),
    bytes: size.bytes,
    items,
  });
  const corrections = payload.items
    .filter((item) => item.section === "Feedback" && item.pinned && item.title === agent.name)
    .sort((a, b) => (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id))
    .slice(0, 3);
  return {
    version: 1,
    agent: agent.name,
    output: agent.output,
    compiledAt: iso(run.now),
    overdueAt: iso(overdueAt(agent.schedule, run.now, run.zone)),
    changed: true,
    durationMs: 0,
    bytes: payload.size.bytes,
    chars: payload.size.chars,
    tokens: scaled(payload.size, agent),
    budgetTokens: agent.budget.tokens,
    contextShare: Number((scaled(payload.size, agent) / agent.contextWindow).toFixed(6)),
    stableBytes: payload.stableBytes,
    sha256: sha256(payload.bytes),
    redactions: countRedactions(payload.bytes.toString("latin1")),
    sections: [
      ...payload.sections.map(({ title, blocks, shown }) => section(title, sizeOf(blocks), shown.length)),
      section("Status", payload.status.size, 0),
    ],
    omitted: payload.omissions.map(({ id, reason, kept }) => ({ id, reason, kept })),
    warnings: payload.warnings,
    stale,
    corrections: corrections.map((item) => shorten(layoutOf(run).label(item.brief ?? item.text), 300)),
  };
}
