/** Transcripts that are files of JSON lines, to which a runtime only appends. */

import fs from "node:fs";
import path from "node:path";
import { causeOf } from "../../base/errors.ts";
import { linesOf } from "../../base/files/lines.ts";
import { ifExists, listIfFolder, readHead, stampOf } from "../../base/files/read.ts";
import { partition } from "../../base/maps.ts";
import { isRecord, parseJson } from "../../base/text/json.ts";
import { formatNumber } from "../../base/text/strings.ts";
import { type Entry, isGarbled, sessionOf, skippedEntry } from "./rewinds.ts";
import {
  isCopy,
  isOneSided,
  type Mark,
  type Read,
  type ReadRequest,
  type Session,
  startsTurn,
  UNKNOWN_FORMAT,
} from "./transcript.ts";

/** A line with a pasted picture can be this long. */
const MAX_LINE_MB = 32;
const READABLE = /\.jsonl(?:\.zst)?$/;
/** The name of a file that seems to hold conversations: it has a session's id, or it is a database. */
const LIKE_A_TRANSCRIPT = /[\da-f]{8}-[\da-f]{4}-|^(?:rollout|session)-|\.jsonl\.|\.(?:db|sqlite3?)$/;

const damagedLine = (cause: string): string =>
  `${cause}, so it was skipped with any answer to it. Mend or delete that line.`;

export type Fields = Record<string, unknown>;

export interface JsonlFormat {
  /** Whether a session is this agent's, or undefined when this record does not tell. The first to tell decides. */
  belongs(record: Fields, file: string): boolean | undefined;
  /** Makes a reader for one transcript's records, in their order. It gives undefined for a kind that is not known. */
  reader(): (record: Fields) => Entry | undefined;
  /** The files of each transcript, oldest first, where one can have several. */
  partsOf?(files: string[]): string[][];
}

/** What the lines of a transcript have shown. */
interface Scan {
  entries: Entry[];
  isOurs: boolean | undefined;
  place: number;
  /** How many lines are of a kind that is known, of another kind, and of a known kind in another shape. */
  lines: { known: number; unknown: number; garbled: number };
  damage?: string;
}

function scan(parts: string[], start: number, format: JsonlFormat): Scan {
  const lines = { known: 0, unknown: 0, garbled: 0 };
  const found: Scan = { entries: [], isOurs: start > 0 ? true : undefined, place: start, lines };
  const entryOf = format.reader();
  for (const file of parts) {
    for (const { bytes, offset, number, isEnded } of linesOf(file, MAX_LINE_MB * 1024 * 1024, start)) {
      // A crash can leave zeros before a line.
      const text = bytes?.toString("utf8").replace(/^\0+/, "").trim() ?? "";
      const record = parseJson(text);
      if (!isRecord(record)) {
        if (!isEnded && text.startsWith("{")) continue;
        lines.unknown++;
        found.damage ??= damagedLine(`line ${formatNumber(number)} is ${bytes ? "damaged" : `over ${MAX_LINE_MB} MB`}`);
        found.entries.push(skippedEntry());
        continue;
      }
      found.isOurs ??= format.belongs(record, file);
      if (found.isOurs === false) return found;
      const entry = entryOf(record);
      if (!entry) {
        lines.unknown++;
        continue;
      }
      const isSound = !isGarbled(entry);
      lines[isSound ? "known" : "garbled"]++;
      found.entries.push(isSound ? entry : skippedEntry());
      const isTurn = entry.said.some((one) => startsTurn(one) && !isCopy(one));
      if (isTurn && file === parts.at(-1)) found.place = offset;
    }
  }
  return found;
}

function warningOf({ entries, isOurs, lines, damage }: Scan): string | undefined {
  const said = entries.flatMap((entry) => entry.said);
  const isUnknown = lines.garbled > 0 || (lines.unknown > 0 && lines.known === 0) || (said.length > 0 && !isOurs);
  return isUnknown || isOneSided(said) ? UNKNOWN_FORMAT : damage;
}

function readTranscript(
  parts: string[],
  start: number,
  format: JsonlFormat,
): Omit<Mark, "stamp"> & { session?: Session } {
  const found = scan(start > 0 ? parts.slice(-1) : parts, start, format);
  if (found.isOurs === false) return { place: 0, foreign: true };
  const { session, reachesFurther } = sessionOf(found.entries);
  const warning = warningOf(found);
  if (start > 0 && (reachesFurther || warning)) return readTranscript(parts, 0, format);
  // What is wrong with a transcript is found again each time that it grows.
  return found.isOurs ? { place: warning ? 0 : found.place, session, warning } : { place: 0, warning };
}

const startsLine = (file: string, place: number): boolean =>
  place > 0 && readHead(file, 2, place - 1).toString() === "\n{";

/** Reads on from a transcript's mark. A file that was replaced or cut is read from its start. */
function readOn(
  parts: string[],
  stats: fs.Stats,
  old: Mark | undefined,
  format: JsonlFormat,
): Mark & { session?: Session } {
  const stamp = `${stats.ino} ${stats.size} ${stampOf(stats)}`;
  const [inode, size = 0] = old?.stamp.split(" ").map(Number) ?? [];
  const hasGrown = inode === stats.ino && stats.size > size;
  if (old && (old.stamp === stamp || (old.foreign && hasGrown))) return old;
  const start = old && hasGrown && startsLine(parts.at(-1) ?? "", old.place) ? old.place : 0;
  return { ...readTranscript(parts, start, format), stamp };
}

const stemOf = (file: string): string => path.join(path.dirname(file), path.basename(file).split(".")[0] ?? "");

/** Reads what is new in the transcripts among `files`, which are all that lie in their folders. */
export function readFiles(files: string[], format: JsonlFormat, { marks, since }: ReadRequest): Read {
  const result: Read = { sessions: [], marks: {}, warnings: [] };
  const [readable, others] = partition(files, (file) => READABLE.test(file));
  const stems = new Set(readable.map(stemOf));
  const strange = others.filter((file) => LIKE_A_TRANSCRIPT.test(path.basename(file)) && !stems.has(stemOf(file)));
  const transcripts = format.partsOf?.(readable) ?? readable.map((file) => [file]);
  for (const parts of [...transcripts, ...strange.map((file) => [file])]) {
    const file = parts.at(-1) ?? "";
    try {
      const stats = ifExists(() => fs.statSync(file));
      if (!stats?.isFile() || (stats.mtimeMs < since && !marks[file])) continue;
      if (!READABLE.test(file)) {
        result.warnings.push({ path: file, message: UNKNOWN_FORMAT });
        continue;
      }
      const { session, ...mark } = readOn(parts, stats, marks[file], format);
      for (const part of parts) result.marks[part] = mark;
      if (session) result.sessions.push(session);
      if (mark.warning) result.warnings.push({ path: file, message: mark.warning });
    } catch (error) {
      result.warnings.push({ path: file, message: causeOf(error) });
    }
  }
  return result;
}

/** The paths of all that lies in a folder. */
export const filesIn = (folder: string): string[] => listIfFolder(folder).map((name) => path.join(folder, name));
