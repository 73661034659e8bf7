/** Erases what was made from messages and notes: payloads, caches, a model's answers, and the records of jobs. */

import fs from "node:fs";
import path from "node:path";
import { rowsIn } from "../../base/files/cache-table.ts";
import { logFolder } from "../../base/files/logs.ts";
import { readBytes } from "../../base/files/read.ts";
import { readDisposable, readStored, unlessDamaged, writeState } from "../../base/files/state.ts";
import { isRecord } from "../../base/text/json.ts";
import { type Finder, stringsIn, withoutLinesHolding } from "../../base/text/phrase.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { findingsFolder } from "../../sources/facts/findings.ts";
import { FORGOTTEN } from "../../sources/forgotten/filter.ts";
import { editKeptPayloads, keptPayloads } from "../compile/history.ts";
import { payloadFilesOf } from "../compile/payload-files.ts";
import { filesUnder, type Place, remove, type Target, unescaped } from "./place.ts";

const textOf = (file: string): string => String(readBytes(file) ?? "");

/** A cache's table is written by V8, with some of its text in UTF-16. */
export function fileHolds(file: string, holds: Finder): boolean {
  if (holds(unescaped(textOf(file)))) return true;
  const body = file.endsWith(".cache") ? unlessDamaged(() => readStored(file))?.body : undefined;
  return body !== undefined && stringsIn(rowsIn(body)).some(holds);
}

/** A value without the members of its lists that hold the words, and with a mark for any other text that does. */
function pruned(value: unknown, holds: Finder): unknown {
  if (typeof value === "string") return holds(value) ? FORGOTTEN : value;
  if (Array.isArray(value)) return value.filter((member) => !stringsIn(member).some(holds));
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([key, field]) => [key, pruned(field, holds)]))
    : value;
}

/** Only the `fields` that quote anyone, when the file has others that must stay. */
function prune(file: string, holds: Finder, fields?: string[]): void {
  const data = readDisposable<Record<string, unknown>>(file);
  if (data === undefined) remove(file);
  else if (!fields) writeState(file, pruned(data, holds));
  else writeState(file, { ...data, ...Object.fromEntries(fields.map((field) => [field, pruned(data[field], holds)])) });
}

/** Nothing in these is lost for good, and they may hold the words in part or in other words. */
export const rebuildable = (stateDir: string): string[] =>
  ["cache/results", "answers"].map((name) => path.join(stateDir, name));

export function recordPlaces({ stateDir }: Config, { holds, agent }: Target): Place[] {
  const at = (...names: string[]): string => path.join(stateDir, ...names);
  const placesOf = (kind: Place["kind"], files: string[], erase: (file: string) => void): Place[] =>
    files
      .filter((file) => fileHolds(file, holds))
      .map((file) => ({ kind, path: file, texts: [], erase: () => erase(file) }));
  const lists = [
    ...(agent ? [at("outdated", `${agent}.json`)] : filesUnder(at("outdated"))),
    ...filesUnder(at("history", agent ?? "")).filter((file) => file.endsWith(".json")),
    ...filesUnder(at("jobs")),
    at("inbox.json"),
  ];
  // launchd holds its logs open, so they are written in place.
  const cutLines = (file: string): void =>
    fs.writeFileSync(
      file,
      withoutLinesHolding(textOf(file), (text) => holds(unescaped(text)), FORGOTTEN),
    );
  return [
    ...placesOf("cache", rebuildable(stateDir).flatMap(filesUnder), remove),
    ...placesOf("cache", filesUnder(at("cache/sources")), (file) => prune(file, holds)),
    ...placesOf("record", filesUnder(findingsFolder(stateDir, agent)), remove),
    ...placesOf("record", lists, (file) => prune(file, holds)),
    ...placesOf("record", [at("review.json")], (file) => prune(file, holds, ["flags", "outbox"])),
    ...placesOf("record", [at("briefings.json")], (file) => prune(file, holds, ["outbox"])),
    ...placesOf("record", filesUnder(logFolder(stateDir)), cutLines),
  ];
}

export function oldPayloadPlaces({ stateDir }: Config, { holds, agent }: Target): Place[] {
  const holding = (): string[] =>
    [...keptPayloads(stateDir, agent)].map(({ file }) => file).filter((file) => fileHolds(file, holds));
  function erase(): void {
    editKeptPayloads(stateDir, ({ text }) => withoutLinesHolding(text, holds, FORGOTTEN), agent);
    // These have the words in a note's path.
    for (const file of holding()) remove(file);
  }
  return holding().length > 0
    ? [{ kind: "old payloads", path: path.join(stateDir, "history", agent ?? ""), texts: [], erase }]
    : [];
}

export const payloadHolds = (agent: Agent, holds: Finder): boolean =>
  payloadFilesOf(agent).some((file) => fileHolds(file, holds));
