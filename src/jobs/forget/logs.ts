/** Erases entries from the feedback logs and from our files in the inbox. Every other byte stays. */

import fs from "node:fs";
import { writeAtomic } from "../../base/files/atomic.ts";
import type { Fields } from "../../base/files/jsonl.ts";
import { leaves, realPath } from "../../base/files/paths.ts";
import { readBytes } from "../../base/files/read.ts";
import { groupBy } from "../../base/maps.ts";
import { decode, wideEncoding } from "../../base/text/decode.ts";
import { isRecord, parseJson } from "../../base/text/json.ts";
import { type Finder, stringsIn } from "../../base/text/phrase.ts";
import type { Config } from "../../config/schema.ts";
import { logOf } from "../../sources/feedback/entry.ts";
import { FORGOTTEN } from "../../sources/forgotten/filter.ts";
import { isOnlyFor } from "../../sources/forgotten/forgotten.ts";
import { readersOf } from "../../sources/inbox/list.ts";
import { ADDED_FILE } from "../../sources/inbox/read.ts";
import { ownFilesIn } from "../../sources/inbox/store.ts";
import { formerAgents } from "../../sources/roster.ts";
import { type Place, type Target, unescaped } from "./place.ts";

const AFTER_LINE_END = /(?<=\n)|(?<=\r)(?!\n)/;

/** The fields that hold nobody's words. */
const BOOKKEEPING = ["v", "id", "ts", "agent", "type", "supersedes", "status", "account", "doneAt"];

function textsIn(line: string): string[] {
  const record = parseJson(line.trim());
  if (!isRecord(record)) return [unescaped(line)];
  return Object.entries(record).flatMap(([key, value]) => (BOOKKEEPING.includes(key) ? [] : stringsIn(value)));
}

/** What is left of a record that holds the words, if anything. */
type Remains = (record: Fields, holds: Finder) => Fields | undefined;

const feedbackRemains: Remains = (record, holds) => {
  const isClean = (value: unknown): boolean => !stringsIn(value).some(holds);
  const kept = Object.fromEntries(
    Object.entries(record).filter(([key, value]) => BOOKKEEPING.includes(key) || isClean(value)),
  );
  const hasLost = (key: string): boolean => key in record && !(key in kept);
  // Without its channel an entry would reach more agents, and without its note a correction would mark other notes.
  const share = hasLost("channel") ? false : kept.share;
  if (hasLost("note")) kept.replaces = undefined;
  if (kept.summary) return { ...kept, share };
  const { v, id, ts, agent, type, channel, replaces, supersedes, note } = kept;
  // What it outdated or retired must not come back, and a later word on the fact must stay as private as it was.
  if (replaces) return { v, id, ts, agent, type, summary: FORGOTTEN, channel, replaces, supersedes, note, share };
  if (supersedes) return { v, id, ts, agent, type: "withdraw", summary: FORGOTTEN, supersedes };
  return undefined;
};

/** By this, `inbox add` knows an item that it is given again. */
const addedRemains: Remains = ({ v, id, ts, channel }) => ({ v, id, ts, channel, text: "", status: "done" });

/** What stands in the place of a line that holds the words, with its line end. */
function lineFor(line: string, holds: Finder, remainsOf: Remains): string {
  const record = parseJson(line.trim());
  if (!isRecord(record)) {
    // A part of an indented list, which must stay whole, or a torn line.
    const blanked = line.replace(/"(?:[^"\\]|\\.)*"/g, (text) => (holds(unescaped(text)) ? `"${FORGOTTEN}"` : text));
    return holds(unescaped(blanked)) ? "" : blanked;
  }
  const remains = remainsOf(record, holds);
  return remains ? JSON.stringify(remains) + (/[\r\n]+$/.exec(line)?.[0] ?? "") : "";
}

function erase(file: string, holds: Finder, remainsOf: Remains): void {
  const descriptor = fs.openSync(file, "r");
  try {
    // Read as Latin-1, a line keeps its bytes whatever they are.
    const lines = fs
      .readFileSync(descriptor, "latin1")
      .split(AFTER_LINE_END)
      .map((line) => Buffer.from(line, "latin1"));
    const kept = lines.map((bytes) =>
      textsIn(String(bytes)).some(holds) ? Buffer.from(lineFor(String(bytes), holds, remainsOf)) : bytes,
    );
    writeAtomic({ file, data: Buffer.concat(kept) });
    // Agents append with no lock.
    const meanwhile = fs.readFileSync(descriptor);
    if (meanwhile.length > 0) fs.appendFileSync(file, meanwhile);
  } finally {
    fs.closeSync(descriptor);
  }
}

function placeIn(kind: Place["kind"], file: string, holds: Finder, mayErase: boolean): Place[] {
  const bytes = fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? readBytes(file) : undefined;
  if (!bytes) return [];
  const isWide = wideEncoding(bytes) !== undefined;
  const texts = (isWide ? decode(bytes).text : String(bytes))
    .split(AFTER_LINE_END)
    .map(textsIn)
    .filter((fields) => fields.some(holds))
    .map((fields) => fields.join(" · "));
  if (texts.length === 0) return [];
  const remainsOf = kind === "feedback" ? feedbackRemains : file.endsWith(ADDED_FILE) ? addedRemains : () => undefined;
  return [
    {
      kind,
      path: file,
      texts,
      erase: mayErase && !isWide ? () => erase(realPath(file), holds, remainsOf) : undefined,
    },
  ];
}

export function logPlaces(config: Config, { holds, agent }: Target): Place[] {
  const former = formerAgents(config)
    .filter(({ workspace }) => !config.agents.some((one) => one.workspace === workspace))
    .map((stay) => ({ ...stay, followSymlinks: false }));
  const logs = [...groupBy([...config.agents, ...former], ({ workspace }) => workspace)].flatMap(
    ([workspace, owners]) => {
      const isRead = owners.some(({ followSymlinks }) => followSymlinks) || !leaves(workspace, logOf(workspace));
      const names = owners.map(({ name }) => name);
      return isRead ? placeIn("feedback", logOf(workspace), holds, isOnlyFor(agent, names)) : [];
    },
  );
  const inbox = ownFilesIn(config.inbox.dir).flatMap((file) =>
    placeIn("inbox", file, holds, isOnlyFor(agent, readersOf(config))),
  );
  return [...logs, ...inbox];
}
