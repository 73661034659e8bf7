/** Works out what wiring does to one file, without doing it yet. */

import fs from "node:fs";
import path from "node:path";
import { Fault } from "../base/errors.ts";
import { writeLink } from "../base/files/atomic.ts";
import { stopIgnoring } from "../base/files/out-of-git.ts";
import { realPath } from "../base/files/paths.ts";
import { listFolder } from "../base/files/read.ts";
import { openUserFile } from "../base/files/user-file.ts";
import { parseJson5 } from "../base/text/json5.ts";
import type { Agent } from "../config/schema.ts";
import { applyChange, type FileRecord, type TextChange, undoChange } from "./changes.ts";
import { heldCopy } from "./claude-code/held-copy.ts";
import { unparsable } from "./settings.ts";

const EMPTY_SETTINGS = "{}\n";
const FOLDER = "folder";

/** What is to be done to one file. */
export interface Edit {
  file: string;
  /** Empty when the file is as it should be. */
  what: string[];
  action: "create" | "edit" | "delete";
  save(): void;
}

/** Notes that we make a file, and each folder above it that is not there yet. */
function noteMade(file: string, record: FileRecord): void {
  record.made.push("");
  for (let folder = path.dirname(file); !fs.existsSync(folder); folder = path.dirname(folder)) record.made.push(FOLDER);
}

export function editText(
  file: string,
  changes: TextChange[],
  record: FileRecord,
  { name }: Agent,
  remove: boolean,
): Edit {
  const opened = openUserFile(file);
  const isJson = changes.some(({ kind }) => kind !== "file" && kind !== "block");
  const blank = isJson ? EMPTY_SETTINGS : "";
  let text = (isJson ? opened.text?.trim() && opened.text : opened.text) || blank;
  const what: string[] = [];
  try {
    for (const change of remove ? changes.toReversed() : changes) {
      const edited = (remove ? undoChange : applyChange)(change, text, record, name);
      if (edited.text !== text) what.push(...edited.says.split("\n"));
      text = edited.text;
    }
    if (isJson) parseJson5(text);
  } catch (error) {
    throw unparsable(file, error);
  }
  if (opened.text === undefined && !remove) noteMade(file, record);
  else if (what.length > 0 && !(fs.statSync(file).mode & 0o200)) {
    throw new Fault(
      `${file} is locked, and nothing was changed. Run \`boot-payload guard unlock --agent ${name}\` (or chmod u+w), wire, and lock again.`,
    );
  }
  if (remove && text === blank && (record.made.includes("") || changes[0]?.kind === "file"))
    return { file, what, action: "delete", save: () => fs.rmSync(file) };
  // openclaw.json comes to hold tokens.
  const mode = path.basename(file) === "openclaw.json" ? 0o600 : 0o644;
  return { file, what, action: opened.text === undefined ? "create" : "edit", save: () => opened.save(text, mode) };
}

export function editLink(file: string, target: string, record: FileRecord, remove: boolean): Edit {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  const isOurs = stats?.isSymbolicLink() || heldCopy(file) !== undefined;
  function unlink(): void {
    fs.rmSync(file);
    stopIgnoring(file);
  }
  if (remove) return { file, what: isOurs ? ["removes the link"] : [], action: "delete", save: unlink };
  if (stats && !isOurs)
    throw new Fault(`${file} is in the way of a link to the payload, and nothing was changed. Move it.`);
  if (!stats) noteMade(file, record);
  const what = realPath(file) === realPath(target) ? [] : [`a link to ${target}`];
  return { file, what, action: stats ? "edit" : "create", save: () => writeLink(file, target) };
}

/** Takes away the folders that we made for a file, where they are empty now. */
export function removeFolders(file: string, record: FileRecord | undefined): void {
  let folder = path.dirname(file);
  for (const made of record?.made ?? []) {
    if (made !== FOLDER || listFolder(folder).length > 0) continue;
    if (fs.existsSync(folder)) fs.rmdirSync(folder);
    folder = path.dirname(folder);
  }
}
