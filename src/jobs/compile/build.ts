import fs from "node:fs";
import path from "node:path";
import type { Collected } from "../../base/collected.ts";
import type { Cache } from "../../base/files/cache.ts";
import type { CacheTable } from "../../base/files/cache-table.ts";
import { isInside, realPath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { digest, sha256 } from "../../base/hash.ts";
import type { Note } from "../../base/item.ts";
import { type Item, isFeedback, isNote } from "../../base/item.ts";
import type { Memo } from "../../base/memo.ts";
import { shellQuote } from "../../base/text/shell.ts";
import { compareText, shorten } from "../../base/text/strings.ts";
import type { Clock } from "../../base/time/clock.ts";
import { overdueAt } from "../../base/time/cron.ts";
import { iso, localDate, windowStart } from "../../base/time/zone.ts";
import { countRedactions } from "../../clean/marker.ts";
import { homeConfigFolder } from "../../config/read.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { assemble, type Payload } from "../../payload/assemble.ts";
import { isPayload } from "../../payload/header.ts";
import { teachesLogging } from "../../payload/how-to-log.ts";
import { Layout } from "../../payload/layout.ts";
import { isNotePart } from "../../payload/manifest.ts";
import type { Request } from "../../payload/request.ts";
import type { Size } from "../../payload/size.ts";
import type { Stats } from "../../payload/stats.ts";
import type { ValueTable } from "../../payload/values/value-table.ts";
import { logCommand, readingCommand } from "../../runtimes/commands.ts";
import { injectedFiles } from "../../runtimes/injected.ts";
import { withUses } from "../recall/uses.ts";
import type { Run } from "../run.ts";
import { breakdownOf } from "./breakdown.ts";
import { readSuggestionRecords } from "./suggestion-records.ts";

/** What building payloads needs of a run. All its agents share one. */
export interface Builder {
  clock: Clock;
  layout: Layout;
  valueTables: Memo<ValueTable>;
  config: Places;
}

type Places = Pick<Config, "file" | "stateDir" | "from">;

export const valueTablesIn = (cache: Cache): CacheTable<ValueTable> => cache.table("values");

export function createBuilder({ clock, cache, clean, countTokens: count }: Run, config: Places): Builder {
  const countTokens = (text: string): number =>
    cache.table<number>("sizes").remember(digest(text), "", () => count(text));
  return {
    clock,
    config,
    layout: new Layout({ clean, countTokens, zone: clock.zone, hasRecall: !config.from }),
    // Opened only when a message changes a value, as the table of a large vault takes a while to load.
    valueTables: { remember: (id, basis, make) => valueTablesIn(cache).remember(id, basis, make) },
  };
}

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
function flagsOf({ name, workspace }: Agent, file: string): string {
  const isFound = isInside(path.dirname(file), workspace) || path.dirname(file) === realPath(homeConfigFolder());
  return ["--agent", name, ...(isFound ? [] : ["--config", file])].map(shellQuote).join(" ");
}

/** A note that the runtime injects by itself is only named. */
function withoutInjected(collected: Collected, files: string[]): Collected {
  if (files.length === 0) return collected;
  const names = new Set(files.map((file) => path.basename(file)));
  const real = new Set(files.map(realPath));
  const isInjected = ({ place }: Note): boolean =>
    place !== undefined && names.has(path.basename(place)) && real.has(realPath(place));
  return {
    ...collected,
    items: collected.items.map(
      (item): Item => (isNote(item) && isInjected(item) ? { ...item, listedOnly: "runtime" } : item),
    ),
  };
}

/** A file that cannot be read teaches the agent nothing. */
function instructionsIn(files: string[]): string {
  const texts = files.map((file) => {
    try {
      return fs.statSync(file).isFile() ? (readText(file) ?? "") : "";
    } catch {
      return "";
    }
  });
  return texts.filter((text) => !isPayload(text)).join("\n");
}

export function buildPayload(agent: Agent, collected: Collected, builder: Builder, light = false): Payload {
  const { clock, config, layout, valueTables } = builder;
  const { name, role, history } = agent;
  const { file: configFile, stateDir } = config;
  // A payload made without a config is not the one that any runtime was wired for.
  const injected = config.from ? undefined : injectedFiles(agent, stateDir);
  const request: Request = {
    name,
    role,
    light,
    taskDays: agent.tasks.days,
    history: {
      share: history.share,
      dailyNotesSince: windowStart(clock.now, history.days * 24, clock.zone),
    },
    suggestionRecords: readSuggestionRecords(stateDir, name),
    layout,
    valueTables,
    flags: flagsOf(agent, configFile),
    from: config.from,
    allowed: injected && { recall: readingCommand("recall", name, configFile), log: logCommand(agent) },
    needsRules: injected && !teachesLogging(instructionsIn(injected)),
    budget: budgetOf(agent),
    now: clock.now,
    zone: clock.zone,
  };
  const items = withUses(collected.items, stateDir, name, localDate(clock.now, clock.zone));
  return assemble(withoutInjected({ ...collected, items }, injected ?? []), request);
}

export const scaled = ({ tokens }: Size, { tokenScale }: Agent): number => Math.ceil(tokens * tokenScale);

/** The stats of a payload. `changed` and `durationMs` are for the writer to fill in. */
export function statsOf(
  agent: Agent,
  payload: Payload,
  { stale, notices }: Collected,
  { clock, layout }: Builder,
): Stats {
  const section = (title: string, size: Size, items: number): Stats["sections"][number] => ({
    title,
    tokens: scaled(size, agent),
    bytes: size.bytes,
    items,
  });
  const corrections = payload.items
    .filter(isFeedback)
    .filter((item) => item.pinned && !item.marks && item.author === agent.name)
    .sort((a, b) => (b.time ?? 0) - (a.time ?? 0) || compareText(a.id, b.id))
    .slice(0, 3);
  return {
    version: 1,
    agent: agent.name,
    output: agent.output,
    compiledAt: iso(clock.now),
    overdueAt: iso(overdueAt(agent.schedule, clock.now, clock.zone)),
    changed: true,
    durationMs: 0,
    bytes: payload.size.bytes,
    chars: payload.size.chars,
    tokens: scaled(payload.size, agent),
    budgetTokens: agent.budget.tokens,
    contextShare: Number((scaled(payload.size, agent) / agent.contextWindow).toFixed(6)),
    stableBytes: payload.stableBytes,
    sha256: sha256(payload.text),
    redactions: countRedactions(payload.text),
    sections: [
      ...payload.sections.map(({ title, size, shown }) => section(title, size, shown.length)),
      section("Status", payload.status.size, 0),
    ],
    omitted: payload.omissions.map(({ id, reason, kept }) => ({ id, reason, kept })),
    warnings: payload.warnings,
    stale,
    notices,
    corrections: corrections.map((item) => shorten(layout.label(item.brief ?? item.text), 300)),
    nextBest: payload.manifest.parts.flatMap((part) => (isNotePart(part) && part.isFiller ? [part.title] : [])),
    ...breakdownOf(payload.sections, { tokensOf: (size) => scaled(size, agent), label: (text) => layout.label(text) }),
    manifest: payload.manifest,
  };
}
