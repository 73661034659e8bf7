import fs from "node:fs";
import path from "node:path";
import { Fault, UsageFault } from "../base/errors.ts";
import { listFolder } from "../base/files/read.ts";
import { readDisposable, writeState } from "../base/files/state.ts";
import { openUserFile } from "../base/files/user-file.ts";
import { groupBy } from "../base/maps.ts";
import { parseJson5 } from "../base/text/json5.ts";
import { suggest } from "../base/text/strings.ts";
import type { Agent, Config } from "../config/schema.ts";
import { applyChange, type FileRecord, undoChange } from "./changes.ts";
import { RUNTIMES } from "./index.ts";
import type { Change } from "./runtime.ts";
import { unparsable } from "./settings.ts";

export interface WireOptions {
  runtime: string;
  strict?: boolean;
  dryRun?: boolean;
  remove?: boolean;
}

export interface Wired {
  changes: { file: string; action: "create" | "edit" | "delete"; what: string[] }[];
  /** What only the user can do. */
  remaining: string[];
}

const EMPTY_SETTINGS = "{}\n";
const FOLDER = "folder";

const journalFile = (stateDir: string): string => path.join(stateDir, "wired.json");

/** What `wire` has changed, by file. */
export const readWired = (stateDir: string): Record<string, FileRecord> => readDisposable(journalFile(stateDir)) ?? {};

/** Works out one file's new text, which is undefined when the file should not be there. */
function editFile(file: string, changes: Change[], record: FileRecord, { name }: Agent, remove: boolean) {
  const opened = openUserFile(file);
  const isJson = changes.some(({ kind }) => kind === "hook" || kind === "setting");
  const blank = isJson ? EMPTY_SETTINGS : "";
  let text = (isJson ? opened.text?.trim() && opened.text : opened.text) || blank;
  const what: string[] = [];
  try {
    for (const change of remove ? changes.toReversed() : changes) {
      const edited = (remove ? undoChange : applyChange)(change, text, record, name);
      if (edited.text !== text) what.push(edited.says);
      text = edited.text;
    }
    if (isJson) parseJson5(text);
  } catch (error) {
    throw unparsable(file, error);
  }
  if (opened.text === undefined && !remove)
    record.made.push("", ...(fs.existsSync(path.dirname(file)) ? [] : [FOLDER]));
  const vanishes = remove && text === blank && (record.made.includes("") || changes[0]?.kind === "file");
  return { file, opened, what, record, text: vanishes ? undefined : text };
}

/** Connects an agent's payload to a runtime, or takes that back. Nothing is written unless every file can be. */
export function wire(config: Config, agent: Agent, options: WireOptions): Wired {
  const names = RUNTIMES.map(({ name }) => name);
  const runtime = RUNTIMES.find(({ name }) => name === options.runtime);
  if (!runtime)
    throw new UsageFault(
      `There is no runtime "${options.runtime}".${suggest(options.runtime, names)} Runtimes: ${names.join(", ")}.`,
    );
  const { changes, remaining } = runtime.plan(agent, options.strict ?? false);
  const journal = readWired(config.stateDir);
  const known = JSON.stringify(journal);
  const planned = [...groupBy(changes, (change) => change.file)].map(([file, own]) => {
    journal[file] ??= { made: [], settings: {} };
    return editFile(file, own, journal[file], agent, options.remove ?? false);
  });
  const edits = planned.filter(({ what }) => what.length > 0);
  for (const { file, opened } of edits) {
    if (opened.text !== undefined && !(fs.statSync(file).mode & 0o200)) {
      throw new Fault(
        `${file} is locked, and nothing was changed. Run \`boot-payload guard unlock --agent ${agent.name}\` (or chmod u+w), wire, and lock again.`,
      );
    }
  }

  if (!options.dryRun) {
    for (const { file, text } of edits) if (text === undefined) delete journal[file];
    if (JSON.stringify(journal) !== known && (edits.length > 0 || known !== "{}"))
      writeState(journalFile(config.stateDir), journal);
    for (const { file, opened, text, record } of edits) {
      // openclaw.json comes to hold tokens.
      if (text !== undefined) opened.save(text, path.basename(file) === "openclaw.json" ? 0o600 : 0o644);
      else fs.rmSync(file);
      if (text === undefined && record.made.includes(FOLDER) && listFolder(path.dirname(file)).length === 0)
        fs.rmdirSync(path.dirname(file));
    }
  }
  return {
    changes: edits.map(({ file, opened, text, what }) => ({
      file,
      what,
      action: text === undefined ? "delete" : opened.text === undefined ? "create" : "edit",
    })),
    remaining: options.remove ? [] : remaining,
  };
}
