import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { resolvePath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { type Database, quoted, type Row } from "../../base/files/sqlite.ts";
import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import { type Contents, markName, readDatabase } from "./database.ts";
import { filesIn } from "./jsonl.ts";
import { eventReader } from "./openclaw-events.ts";
import { isSharedSession } from "./openclaw-key.ts";
import { type Entry, isGarbled, sessionOf, skippedEntry } from "./rewinds.ts";
import {
  type Mark,
  type Read,
  type ReadRequest,
  type Session,
  startsTurn,
  type Transcripts,
  timeFrom,
  UNKNOWN_FORMAT,
} from "./transcript.ts";

const ROWS_A_QUERY = 500;
/** Sessions in which no person speaks. */
const UNATTENDED = /:(?:cron|subagent|hook|heartbeat)(?::|$)/;
const DAMAGED = "an event in it is damaged, so it was skipped with any answer to it. Run `openclaw doctor`.";

async function eventOf({ json, zstd }: Row): Promise<unknown> {
  if (typeof json === "string") return parseJson(json);
  const { decompress } = await import("fzstd");
  try {
    return parseJson(Buffer.from(decompress(Buffer.from(String(zstd), "hex"))).toString());
  } catch {
    return undefined;
  }
}

async function* eventsOf(database: Database, id: string, start: number): AsyncGenerator<[seq: number, event: unknown]> {
  const columns = `seq, event_json AS json${database.has("transcript_events.event_zstd") ? ", hex(event_zstd) AS zstd" : ""}`;
  for (let next = start; ; ) {
    const rows = await database.query(
      `SELECT ${columns} FROM transcript_events WHERE session_id = ${quoted(id)} AND seq >= ${next} ORDER BY seq LIMIT ${ROWS_A_QUERY}`,
    );
    for (const row of rows) yield [Number(row.seq), await eventOf(row)];
    if (rows.length < ROWS_A_QUERY) return;
    next = Number(rows.at(-1)?.seq) + 1;
  }
}

async function readSession(
  database: Database,
  row: Row,
  start: number,
  request: ReadRequest,
): Promise<Omit<Mark, "stamp"> & { session?: Session }> {
  const entryOf = eventReader(isSharedSession(String(row.key)));
  const entries: Entry[] = [];
  let [place, isKnown] = [start, start > 0];
  let warning: string | undefined;
  for await (const [seq, event] of eventsOf(database, String(row.id), start)) {
    const cwd = valueAt(event, ["type"]) === "session" ? valueAt(event, ["cwd"]) : undefined;
    if (typeof cwd === "string" && !request.isOurs(cwd, timeFrom(valueAt(event, ["timestamp"]))))
      return { place: 0, foreign: true };
    isKnown ||= typeof cwd === "string";
    if (!isKnown) return { place: 0, warning: UNKNOWN_FORMAT };
    const entry = isRecord(event) ? entryOf(event) : undefined;
    const isSound = entry !== undefined && !isGarbled(entry);
    if (!isSound) warning = DAMAGED;
    entries.push(isSound ? entry : skippedEntry());
    if (entry?.said.some(startsTurn) && !entry.rewind) place = seq;
  }
  const { session, reachesFurther } = sessionOf(entries);
  if (start > 0 && reachesFurther) return readSession(database, row, 0, request);
  return { session, place: warning ? 0 : place, warning };
}

/** Each session that holds anything: its id, a stamp, and its key with its kind of chat. */
function listSessions(database: Database): Promise<Row[]> {
  const kind = database.has("session_windows.chat_type") ? " || ':' || coalesce(w.chat_type, '') || ':'" : "";
  const key = database.has("session_windows.session_key")
    ? `(SELECT w.session_key${kind} FROM session_windows w WHERE w.session_id = e.session_id)`
    : "''";
  return database.query(
    `SELECT session_id AS id, max(seq) AS last, count(*) AS count, ${key} AS key FROM transcript_events e GROUP BY session_id`,
  );
}

async function contentsOf(database: Database, file: string, request: ReadRequest): Promise<Contents> {
  const result: Contents = { sessions: [], marks: {} };
  const isKnown = ["session_id", "seq", "event_json"].every((column) => database.has(`transcript_events.${column}`));
  if (!isKnown) return { ...result, warning: UNKNOWN_FORMAT };
  for (const row of await listSessions(database)) {
    const { id, key, last, count } = row;
    if (UNATTENDED.test(String(key))) continue;
    const name = markName(file, String(id));
    const old = request.marks[name];
    if (old && (old.foreign || old.stamp === `${last} ${count}`)) {
      result.marks[name] = old;
      continue;
    }
    const hasGrown = Number(last) > Number.parseInt(old?.stamp ?? "", 10);
    const { session, ...mark } = await readSession(database, row, old && hasGrown ? old.place : 0, request);
    result.marks[name] = { ...mark, stamp: `${last} ${count}` };
    if (session) result.sessions.push(session);
  }
  return result;
}

/** What an agent that lacks the database has in its place. */
function otherStoresIn(agent: string): Read["warnings"] {
  const sessions = path.join(agent, "sessions");
  if (listFolder(sessions).some((name) => name.endsWith(".jsonl")))
    return [
      { path: sessions, message: "these transcripts are of an earlier OpenClaw, and were skipped. Upgrade OpenClaw." },
    ];
  return [sessions, path.join(agent, "agent")]
    .flatMap(filesIn)
    .filter((file) => /\.(?:db|sqlite3?)$/.test(file))
    .map((file) => ({ path: file, message: UNKNOWN_FORMAT }));
}

export const openClaw: Transcripts = {
  label: "OpenClaw",
  async read(request) {
    const agents = path.join(
      resolvePath(".", request.env.OPENCLAW_STATE_DIR || path.join(os.homedir(), ".openclaw")),
      "agents",
    );
    // Several of OpenClaw's agents can share a workspace, and then each has only its own conversations.
    const ids = listFolder(agents).filter((id) => !id.startsWith(".") && !request.neighbours.includes(id));
    const result: Read = { sessions: [], marks: {}, warnings: [] };
    for (const id of ids) {
      const file = path.join(agents, id, "agent/openclaw-agent.sqlite");
      if (fs.existsSync(file))
        await readDatabase(file, request.marks, result, (database) => contentsOf(database, file, request));
      else result.warnings.push(...otherStoresIn(path.join(agents, id)));
    }
    return result;
  },
};
