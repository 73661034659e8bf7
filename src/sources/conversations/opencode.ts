import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { type Database, databaseStamp, openDatabase, quoted } from "../../base/files/sqlite.ts";
import { groupBy } from "../../base/maps.ts";
import { type Read, type ReadRequest, type Transcripts, UNKNOWN_FORMAT, type Utterance } from "./transcript.ts";

const TIMEOUT_MS = 60_000;
const COLUMNS = ["session.directory", "session.parent_id", "message.data", "message.time_updated", "part.data"];

/** What was said from `place` on. Tool output and attached files never leave the database. */
async function readSession(database: Database, id: string, place: number): Promise<Utterance[]> {
  const part = (key: string): string => `json_extract(p.data, '$.${key}')`;
  const rows = await database.query(
    `SELECT m.id, m.time_created AS time, json_extract(m.data, '$.role') AS role, ${part("type")} AS type,
       CASE WHEN ${part("type")} = 'text' AND ${part("synthetic")} IS NOT 1 AND ${part("ignored")} IS NOT 1 THEN ${part("text")} END AS text
     FROM message m JOIN part p ON p.message_id = m.id
     WHERE m.session_id = ${quoted(id)} AND m.time_created >= ${place} AND json_extract(m.data, '$.summary') IS NOT 1
     ORDER BY m.time_created, m.id, p.id`,
  );
  return [...groupBy(rows, (row) => row.id).values()].flatMap((parts): Utterance[] => {
    const time = Number(parts[0]?.time);
    const text = parts.flatMap((row) => row.text ?? []).join("\n");
    // A compaction is stored as a message from the user, with no words.
    if (parts[0]?.role === "user") return text === "" ? [] : [{ role: "user", time, text }];
    if (parts.some(({ type }) => type === "tool")) return [{ role: "work", time, text }];
    return text === "" ? [] : [{ role: "agent", time, text }];
  });
}

async function readDatabase(file: string, stamp: string, { marks, isOurs, since }: ReadRequest): Promise<Read> {
  const database = await openDatabase(file, AbortSignal.timeout(TIMEOUT_MS));
  if (!COLUMNS.every(database.has))
    return { sessions: [], marks: {}, warnings: [{ path: file, message: UNKNOWN_FORMAT }] };
  const result: Read = { sessions: [], marks: { [file]: { stamp, place: 0 } } };
  // A session with a parent is a subagent's.
  const sessions = await database.query(
    `SELECT s.id, s.directory, max(m.time_updated) AS last, count(*) AS count
     FROM session s JOIN message m ON m.session_id = s.id WHERE s.parent_id IS NULL GROUP BY s.id`,
  );
  for (const { id, directory, last, count } of sessions) {
    if (Number(last) < since || !isOurs(String(directory))) continue;
    const name = `${file}#${id}`;
    const old = marks[name];
    const said = old?.stamp === `${last} ${count}` ? [] : await readSession(database, String(id), old?.place ?? 0);
    const place = said.findLast(({ role }) => role === "user")?.time ?? old?.place ?? 0;
    result.marks[name] = { stamp: `${last} ${count}`, place };
    result.sessions.push(said);
  }
  return result;
}

export const opencode: Transcripts = {
  label: "opencode",
  async read(request) {
    const { env, marks } = request;
    const folder = path.join(env.XDG_DATA_HOME || path.join(os.homedir(), ".local/share"), "opencode");
    const file = path.resolve(folder, env.OPENCODE_DB || "opencode.db");
    if (!fs.existsSync(file)) {
      const earlier = path.join(folder, "storage/message");
      const message = "these transcripts are of an earlier opencode, and were skipped. Upgrade opencode.";
      return { sessions: [], marks: {}, warnings: fs.existsSync(earlier) ? [{ path: earlier, message }] : [] };
    }
    const stamp = databaseStamp(file);
    return marks[file]?.stamp === stamp ? { sessions: [], marks } : readDatabase(file, stamp, request);
  },
};
