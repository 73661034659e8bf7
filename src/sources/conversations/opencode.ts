import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { listFolder } from "../../base/files/read.ts";
import { type Database, quoted, type Row } from "../../base/files/sqlite.ts";
import { groupBy } from "../../base/maps.ts";
import { parseJson, recordsIn } from "../../base/text/json.ts";
import { type Contents, markName, readDatabase } from "./database.ts";
import {
  answersTo,
  asCopy,
  aside,
  type Read,
  type ReadRequest,
  type Transcripts,
  UNKNOWN_FORMAT,
  type Utterance,
} from "./transcript.ts";

const REFUSED = "The user rejected permission to use this specific tool call with the following feedback: ";

/** The tables of one major version. Version 2 copies the sessions of version 1, and leaves those tables as they are. */
interface Layout {
  sessions: string;
  messages: string;
  needs: string[];
  /** A query for the parts of all messages, with the columns of `Part` and their `session_id`. Tool output and attached files never leave the database. */
  parts: string;
}

type Part = Record<
  "id" | "time" | "role" | "type" | "text" | "questions" | "answers" | "refusal" | "ended",
  Row[string]
>;

const at = (json: string, key: string): string => `json_extract(${json}, '$.${key}')`;
const ofQuestion = (json: string, nameKey: string): string =>
  `CASE WHEN ${at(json, nameKey)} = 'question' THEN ${at(json, "state.input.questions")} END AS questions,
   CASE WHEN ${at(json, nameKey)} = 'question' THEN ${at(json, "state.metadata.answers")} END AS answers`;

const LAYOUTS: Layout[] = [
  {
    sessions: "session_v2",
    messages: "session_message",
    needs: ["session_v2.directory", "session_message.type", "session_message.data", "session_message.time_created"],
    parts: `SELECT m.session_id, m.id, m.time_created AS time, m.type AS role, p.key AS place,
        coalesce(${at("p.value", "type")}, 'text') AS type,
        CASE WHEN m.type = 'user' THEN ${at("m.data", "text")} WHEN ${at("p.value", "type")} = 'text' THEN ${at("p.value", "text")} END AS text,
        ${ofQuestion("p.value", "name")},
        CASE WHEN ${at("p.value", "state.error.type")} = 'permission.rejected' THEN ${at("p.value", "state.error.message")} END AS refusal,
        ${at("p.value", "time.completed")} AS ended
      FROM session_message m LEFT JOIN json_each(m.data, '$.content') p ON m.type = 'assistant'
      WHERE m.type NOT IN ('compaction', 'idle', 'shell', 'skill', 'synthetic', 'system') AND m.type NOT LIKE '%-switched'`,
  },
  {
    sessions: "session",
    messages: "message",
    needs: ["session.directory", "message.data", "message.time_created", "part.data"],
    parts: `SELECT m.session_id, m.id, m.time_created AS time, ${at("m.data", "role")} AS role, p.id AS place,
        ${at("p.data", "type")} AS type,
        CASE WHEN ${at("p.data", "type")} = 'text' THEN ${at("p.data", "text")} END AS text,
        ${ofQuestion("p.data", "tool")},
        CASE WHEN instr(${at("p.data", "state.error")}, ${quoted(REFUSED)}) IN (1, ${"Error: ".length + 1}) THEN ${at("p.data", "state.error")} END AS refusal,
        ${at("p.data", "state.time.end")} AS ended
      FROM message m JOIN part p ON p.message_id = m.id
      WHERE ${at("m.data", "summary")} IS NOT 1 AND ${at("p.data", "synthetic")} IS NOT 1 AND ${at("p.data", "ignored")} IS NOT 1
        AND ${at("p.data", "type")} IN ('text', 'tool', 'file', 'subtask')`,
  },
];

/** What the user typed into the dialog of a tool. */
function asidesIn({ questions, answers, refusal, ended, time }: Part): Utterance[] {
  const when = Number(ended ?? time);
  if (refusal) return [aside(when, String(refusal).split(REFUSED).at(-1) ?? "")];
  const given = parseJson(String(answers));
  const asked = recordsIn(parseJson(String(questions))).map(({ question }) => question);
  return Array.isArray(given) ? answersTo(asked, given, when) : [];
}

function speech(parts: Part[]): Utterance[] {
  const time = Number(parts[0]?.time);
  const text = parts.flatMap((part) => part.text ?? []).join("\n");
  if (parts[0]?.role === "user") return [{ role: "user", time, text }];
  if (parts.some(({ type }) => type === "tool")) return [{ role: "work", time, text }, ...parts.flatMap(asidesIn)];
  return text === "" ? [] : [{ role: "agent", time, text }];
}

/** `/undo` only notes where it went back to. The messages from there on are deleted with the next prompt. */
async function readSession(database: Database, layout: Layout, { id, parent, undone, created }: Row) {
  const all = (await database.query(
    `SELECT * FROM (${layout.parts}) WHERE session_id = ${quoted(String(id))} ORDER BY time, id, place`,
  )) as Part[];
  const end = all.findIndex((part) => part.id === undone);
  const parts = end < 0 ? all : all.slice(0, end);
  const said = [...groupBy(parts, (part) => part.id).values()]
    .flatMap(speech)
    .map((one) => (one.time < Number(created) ? asCopy(one) : one));
  // A session with a parent is a subagent's, in which the user only answers dialogs.
  if (parent) return { said: said.filter(({ isAside }) => isAside) };
  const hasPrompt = all.some(({ role, type, text }) => role === "user" && (text !== null || type !== "text"));
  return { said, warning: hasPrompt || all.every(({ type }) => type === "tool") ? undefined : UNKNOWN_FORMAT };
}

function listSessions(database: Database, { sessions, messages }: Layout): Promise<Row[]> {
  const updated = `${messages}.${database.has(`${messages}.time_updated`) ? "time_updated" : "time_created"}`;
  return database.query(
    `SELECT ${sessions}.id, directory, ${database.column(`${sessions}.parent_id`)} AS parent,
       ${database.column(`${sessions}.time_created`)} AS created,
       ${at(database.column(`${sessions}.revert`), "messageID")} AS undone, max(${updated}) AS last, count(*) AS count
     FROM ${sessions} JOIN ${messages} ON ${messages}.session_id = ${sessions}.id GROUP BY ${sessions}.id`,
  );
}

/** Whether it has messages in a place that we do not read. The tables that we do know may then be frozen. */
async function hasUnknownTables(database: Database, known: Layout[]): Promise<boolean> {
  const ours = known.flatMap(({ sessions, messages }) => [sessions, messages]);
  for (const { name } of await database.query("SELECT name FROM sqlite_master WHERE type = 'table'")) {
    const table = String(name);
    if (ours.includes(table) || !/^\w*(?:message\w*|_v\d+)$/.test(table)) continue;
    // Version 1 keeps its changes of model in such a table.
    const spoken = database.has(`${table}.type`) ? "WHERE type NOT LIKE '%-switched'" : "";
    if ((await database.query(`SELECT 1 FROM ${table} ${spoken} LIMIT 1`)).length > 0) return true;
  }
  return known.length === 0;
}

async function contentsOf(database: Database, file: string, { marks, isOurs, since }: ReadRequest): Promise<Contents> {
  const layouts = LAYOUTS.filter(({ needs }) => needs.every(database.has));
  const warning = (await hasUnknownTables(database, layouts)) ? UNKNOWN_FORMAT : undefined;
  const result: Contents = { sessions: [], marks: {}, warning };
  const lastSeen = new Map<unknown, number>();
  for (const layout of layouts) {
    for (const session of await listSessions(database, layout)) {
      const { id, directory, created, undone, last, count } = session;
      const isCopied = Number(last) <= (lastSeen.get(id) ?? -1);
      lastSeen.set(id, Number(last));
      if (isCopied || Number(last) < since || !isOurs(String(directory), Number(created))) continue;
      const [name, state] = [markName(file, `${layout.sessions} ${id}`), `${last} ${count} ${undone}`];
      const old = marks[name];
      if (old?.stamp === state) {
        result.marks[name] = old;
        continue;
      }
      const { said, warning } = await readSession(database, layout, session);
      result.marks[name] = { stamp: state, place: 0, warning };
      result.sessions.push({ said, replaces: warning ? undefined : name });
    }
  }
  return result;
}

export const opencode: Transcripts = {
  label: "opencode",
  async read(request) {
    const { env } = request;
    const folder = path.join(env.XDG_DATA_HOME || path.join(os.homedir(), ".local/share"), "opencode");
    // A build from another channel has a database of its own, such as opencode-beta.db.
    const names = env.OPENCODE_DB
      ? [env.OPENCODE_DB]
      : listFolder(folder).filter((name) => /^opencode.*\.(?:db|sqlite3?)$/.test(name));
    const files = names.map((name) => path.resolve(folder, name)).filter((file) => fs.existsSync(file));
    const result: Read = { sessions: [], marks: {}, warnings: [] };
    for (const file of files)
      await readDatabase(file, request.marks, result, (database) => contentsOf(database, file, request));
    const earlier = path.join(folder, "storage/message");
    const message = "these transcripts are of an earlier opencode, and were skipped. Upgrade opencode.";
    if (files.length === 0 && fs.existsSync(earlier)) result.warnings.push({ path: earlier, message });
    return result;
  },
};
