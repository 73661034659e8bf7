import { isDeepStrictEqual } from "node:util";
import type { JsonPath } from "../base/text/json.ts";
import { valueAt } from "../base/text/json.ts";
import { parseJson5, removeJson, setJson } from "../base/text/json5.ts";
import { withBlock, withoutBlock } from "../base/text/marked-block.ts";
import { findHook } from "./hook-settings.ts";
import type { Change } from "./runtime.ts";
import { listAt } from "./settings.ts";

/** What `wire` changed in one file, for `--remove`. It holds no copy of the file, which may hold secrets. */
export interface FileRecord {
  /** What we made: the file (""), each folder above it ("folder"), and objects and lists in it, by path. */
  made: string[];
  /** The settings that we changed, by path, and the agents that need them. */
  settings: Record<string, { before?: unknown; after: unknown; agents: string[] }>;
}

export interface Edited {
  text: string;
  /** What changed, for the user. */
  says: string;
}

const keyOf = (path: JsonPath): string => JSON.stringify(path);

function set(text: string, path: JsonPath, value: unknown, record: FileRecord): string {
  const settings = parseJson5(text);
  for (let depth = 1; depth < path.length; depth++) {
    if (valueAt(settings, path.slice(0, depth)) === undefined) record.made.push(keyOf(path.slice(0, depth)));
  }
  return setJson(text, path, value);
}

/** Removes a value, and each container around it that we made and that is empty now. */
function remove(text: string, path: JsonPath, record: FileRecord): string {
  const [rest, parent] = [removeJson(text, path), path.slice(0, -1)];
  const isEmpty = Object.keys(valueAt(parseJson5(rest), parent) ?? {}).length === 0;
  if (!isEmpty || !record.made.includes(keyOf(parent))) return rest;
  record.made = record.made.filter((key) => key !== keyOf(parent));
  return remove(rest, parent, record);
}

function editHook(text: string, { event, job, group }: Extract<Change, { kind: "hook" }>, record: FileRecord): Edited {
  const settings = parseJson5(text);
  const found = findHook(settings, event, job);
  const groups = ["hooks", event];
  const says = group
    ? `hook on ${event}: ${valueAt(group, ["hooks", 0, "command"])}`
    : `removes \`hook ${job}\` from ${event}`;
  if (found?.alone && group) {
    const at = [...groups, found.at[0]];
    return { says, text: isDeepStrictEqual(valueAt(settings, at), group) ? text : setJson(text, at, group) };
  }
  const rest = found
    ? remove(text, [...groups, ...(found.alone ? [found.at[0]] : [found.at[0], "hooks", found.at[1]])], record)
    : text;
  // Appended, as Codex knows the user's trusted hooks by their positions.
  const length = Number(valueAt(parseJson5(rest), [...groups, "length"]) ?? 0);
  return { says, text: group ? set(rest, [...groups, length], group, record) : rest };
}

/** Makes `values` our entries in a list: those that we added earlier go, and those that the user wrote stay. */
function editEntries(text: string, path: JsonPath, values: string[], ours: string[], record: FileRecord) {
  const listIn = (current: string): unknown[] => listAt(parseJson5(current), path);
  const dropped = ours.filter((value) => !values.includes(value) && listIn(text).includes(value));
  const added = values.filter((value) => !listIn(text).includes(value));
  let edited = text;
  for (const value of added) edited = set(edited, [...path, listIn(edited).length], value, record);
  for (const value of dropped) edited = remove(edited, [...path, listIn(edited).indexOf(value)], record);
  const lines = [
    ...dropped.map((value) => `${path.join(".")} loses ${value}`),
    ...added.map((value) => `${path.join(".")} gains ${value}`),
  ];
  return { text: edited, says: lines.join("\n"), ours: [...ours.filter((value) => values.includes(value)), ...added] };
}

/** Agents can share a list, so each has a record of its own entries. */
const entriesKey = (path: JsonPath, agent: string): string => keyOf([...path, agent]);

function applyEntries(text: string, path: JsonPath, values: string[], record: FileRecord, agent: string): Edited {
  const known = record.settings[entriesKey(path, agent)];
  const { ours, ...edited } = editEntries(text, path, values, listAt(known, ["after"]).map(String), record);
  record.settings[entriesKey(path, agent)] = { after: [...new Set(ours)], agents: [agent] };
  return edited;
}

function undoEntries(text: string, path: JsonPath, values: string[], record: FileRecord, agent: string): Edited {
  const known = record.settings[entriesKey(path, agent)];
  delete record.settings[entriesKey(path, agent)];
  return editEntries(text, path, [], known ? listAt(known, ["after"]).map(String) : values, record);
}

function applySetting(text: string, path: JsonPath, value: unknown, record: FileRecord, agent: string): Edited {
  const [before, known] = [valueAt(parseJson5(text), path), record.settings[keyOf(path)]];
  const isSet = isDeepStrictEqual(before, value);
  if (known || !isSet) {
    record.settings[keyOf(path)] = {
      before: known ? known.before : before,
      after: value,
      agents: [...new Set([...(known?.agents ?? []), agent])],
    };
  }
  return { text: isSet ? text : set(text, path, value, record), says: `${path.join(".")} = ${JSON.stringify(value)}` };
}

/** A setting stays when another agent needs it, or when the user has changed it since. */
function undoSetting(text: string, path: JsonPath, value: unknown, record: FileRecord, agent: string): Edited {
  const known = record.settings[keyOf(path)];
  const says = `${path.join(".")} as it was`;
  if (!known) {
    // With no record of it, only an entry that bears our name is sure to be ours.
    const ours = path.slice(0, path.findIndex((key) => String(key).startsWith("boot-payload")) + 1);
    const isThere = ours.length > 0 && isDeepStrictEqual(valueAt(parseJson5(text), path), value);
    return { says, text: isThere ? removeJson(text, ours) : text };
  }
  known.agents = known.agents.filter((name) => name !== agent);
  if (known.agents.length > 0) return { text, says };
  delete record.settings[keyOf(path)];
  if (!isDeepStrictEqual(valueAt(parseJson5(text), path), known.after)) return { text, says };
  return { says, text: known.before === undefined ? remove(text, path, record) : setJson(text, path, known.before) };
}

export type TextChange = Exclude<Change, { kind: "link" }>;

/** Makes a change true of a file's text, and notes in `record` how to undo it. */
export function applyChange(change: TextChange, text: string, record: FileRecord, agent: string): Edited {
  switch (change.kind) {
    case "file":
      return { text: change.text, says: change.says?.join("\n") ?? "part of the hook" };
    case "block":
      return { text: withBlock(text, change.name, change.text), says: change.text.replaceAll("\n\n", "\n") };
    case "hook":
      return editHook(text, change, record);
    case "entries":
      return applyEntries(text, change.path, change.values, record, agent);
    case "setting":
      return applySetting(text, change.path, change.value, record, agent);
  }
}

export function undoChange(change: TextChange, text: string, record: FileRecord, agent: string): Edited {
  switch (change.kind) {
    case "file":
      return { text: "", says: "a file of ours" };
    case "block":
      return { text: withoutBlock(text, change.name), says: "removes our lines" };
    case "hook":
      return editHook(text, { ...change, group: undefined }, record);
    case "entries":
      return undoEntries(text, change.path, change.values, record, agent);
    case "setting":
      return undoSetting(text, change.path, change.value, record, agent);
  }
}

/** The settings that a record has for an agent, and that are not among the `planned` changes, as when the runtime no longer lists it. */
export function changesOf(agent: string, file: string, { settings }: FileRecord, planned: Change[]): TextChange[] {
  const keys = planned.flatMap((change) => {
    if (change.kind === "entries") return entriesKey(change.path, agent);
    return change.kind === "setting" ? keyOf(change.path) : [];
  });
  return Object.entries(settings).flatMap(([key, { after, agents }]): TextChange[] => {
    if (keys.includes(key) || !agents.includes(agent)) return [];
    const path: JsonPath = JSON.parse(key);
    return path.at(-1) === agent && Array.isArray(after)
      ? [{ kind: "entries", file, path: path.slice(0, -1), values: [] }]
      : [{ kind: "setting", file, path, value: after }];
  });
}
