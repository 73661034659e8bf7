import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { resolvePath } from "../../base/files/paths.ts";
import { listFolder } from "../../base/files/read.ts";
import { type Database, databaseStamp, firstText, openDatabase, quoted, type Row } from "../../base/files/sqlite.ts";
import { groupBy } from "../../base/maps.ts";
import { isRecord, parseJson, valueAt } from "../../base/text/json.ts";
import { isSharedSession } from "./openclaw-key.ts";
import {
  hasPart,
  type Mark,
  type Read,
  type ReadRequest,
  type Transcripts,
  textsOf,
  timeFrom,
  UNKNOWN_FORMAT,
  type Utterance,
  withoutTags,
} from "./transcript.ts";

const TIMEOUT_MS = 60_000;
const ROWS_A_QUERY = 500;
/** Sessions in which no person speaks. */
const UNATTENDED = /:(?:cron|subagent|hook|heartbeat)(?::|$)/;

/** What OpenClaw says in the user's place, and what the agent answers when it has nothing to say. */
const AUTOMATIC =
  /^(?:\[OpenClaw [a-z ]+\]|\[cron:|A new session was started via|Read HEARTBEAT\.md|Follow the heartbeat|Pre-compaction memory flush)/;
const SILENT = /^(?:NO_REPLY|HEARTBEAT_OK)$/;
/** What OpenClaw puts around a message, in the order in which it is taken off. */
const WRAPPINGS = [
  /<<<BEGIN_OPENCLAW_INTERNAL_CONTEXT>>>[\s\S]*?(?:<<<END_OPENCLAW_INTERNAL_CONTEXT>>>|$)/g,
  /^[\s\S]*\[Current message - respond to this\]/,
  /(?:^|\n)Context: ⟦openclaw:ctx⟧[\s\S]*/,
  /^.*(?:⟦openclaw:ctx⟧|\(untrusted[a-z, ]*\):)\n(?:```json\n[\s\S]*?\n```|(?:.+\n?)*)/gm,
  /^\s*Context:\s*$/m,
  /^\s*\[[A-Za-z]{3} \d{4}-\d\d-\d\d \d\d:\d\d[^\]\n]*\] */,
];

function speech(event: unknown, isShared: boolean): Utterance[] {
  const message = valueAt(event, ["message"]);
  if (valueAt(event, ["type"]) !== "message" || !isRecord(message)) return [];
  const time = timeFrom(valueAt(event, ["timestamp"]) ?? message.timestamp);
  const said = textsOf(message.content).join("\n");
  if (Number.isNaN(time) || (message.role !== "user" && message.role !== "assistant")) return [];
  if (message.role === "assistant") {
    const isAnswer = !hasPart(message.content, /^tool(?:Call|_use)$/) && !SILENT.test(said.trim());
    return [{ role: isAnswer ? "agent" : "work", time, text: said.replace(/\[\[reply_to[^\]]*\]\]/g, "") }];
  }
  const text = WRAPPINGS.reduce(
    (rest, wrapping) => rest.replace(wrapping, ""),
    withoutTags(said, "active_memory_plugin"),
  ).trim();
  const isAutomatic =
    (valueAt(message, ["provenance", "kind"]) ?? "external_user") !== "external_user" ||
    message.display === false ||
    AUTOMATIC.test(text);
  const {
    senderIsOwner = !isShared,
    senderName,
    senderUsername,
  } = isRecord(message.__openclaw) ? message.__openclaw : {};
  const stranger = senderIsOwner === true ? undefined : firstText(senderName, senderUsername, "Someone");
  // An empty turn keeps the agent's answer to it from passing for an answer to the user.
  return [{ role: "user", time, text: isAutomatic ? "" : text, stranger }];
}

async function eventOf({ json, zstd }: Row): Promise<unknown> {
  if (typeof json === "string") return parseJson(json);
  const { decompress } = await import("fzstd");
  return parseJson(Buffer.from(decompress(Buffer.from(String(zstd), "hex"))).toString());
}

async function readSession(
  database: Database,
  id: string,
  key: string,
  old: Mark | undefined,
  { isOurs }: ReadRequest,
) {
  const columns = `seq, event_json AS json${database.has("transcript_events.event_zstd") ? ", hex(event_zstd) AS zstd" : ""}`;
  const said: Utterance[] = [];
  let place = old?.place ?? 0;
  let isKnown = place > 0;
  for (let next = place; ; ) {
    const rows = await database.query(
      `SELECT ${columns} FROM transcript_events WHERE session_id = ${quoted(id)} AND seq >= ${next} ORDER BY seq LIMIT ${ROWS_A_QUERY}`,
    );
    for (const row of rows) {
      const event = await eventOf(row);
      const cwd = valueAt(event, ["type"]) === "session" ? valueAt(event, ["cwd"]) : undefined;
      if (typeof cwd === "string" && !isOurs(cwd)) return { said: [], place: 0, foreign: true as const };
      isKnown ||= typeof cwd === "string";
      if (!isKnown) return { said: [], place: 0, warning: UNKNOWN_FORMAT };
      const spoken = speech(event, isSharedSession(key));
      if (spoken[0]?.role === "user") place = Number(row.seq);
      said.push(...spoken);
      next = Number(row.seq) + 1;
    }
    if (rows.length < ROWS_A_QUERY) return { said, place };
  }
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

async function readDatabase(file: string, request: ReadRequest, result: Required<Read>): Promise<void> {
  const stamp = databaseStamp(file);
  const own = Object.entries(request.marks).filter(([name]) => name === file || name.startsWith(`${file}#`));
  if (request.marks[file]?.stamp === stamp) return void Object.assign(result.marks, Object.fromEntries(own));

  const database = await openDatabase(file, AbortSignal.timeout(TIMEOUT_MS));
  const isKnown = ["session_id", "seq", "event_json"].every((column) => database.has(`transcript_events.${column}`));
  for (const { id, key, last, count } of isKnown ? await listSessions(database) : []) {
    if (UNATTENDED.test(String(key))) continue;
    const name = `${file}#${id}`;
    const old = request.marks[name];
    if (old && (old.foreign || old.stamp === `${last} ${count}`)) {
      result.marks[name] = old;
      continue;
    }
    const hasGrown = Number(last) > Number.parseInt(old?.stamp ?? "", 10);
    const { said, ...mark } = await readSession(database, String(id), String(key), hasGrown ? old : undefined, request);
    result.marks[name] = { ...mark, stamp: `${last} ${count}` };
    result.sessions.push(said);
  }
  result.marks[file] = { stamp, place: 0, warning: isKnown ? undefined : UNKNOWN_FORMAT };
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
    const result: Required<Read> = { sessions: [], marks: {}, warnings: [] };
    for (const id of ids) {
      const file = path.join(agents, id, "agent/openclaw-agent.sqlite");
      if (fs.existsSync(file)) await readDatabase(file, request, result);
      if (listFolder(path.join(agents, id, "sessions")).some((name) => name.endsWith(".jsonl")) && !fs.existsSync(file))
        result.warnings.push({
          path: path.join(agents, id, "sessions"),
          message: "these transcripts are of an earlier OpenClaw, and were skipped. Upgrade OpenClaw.",
        });
    }
    const troubled = Object.entries(result.marks).filter(([, { warning }]) => warning);
    for (const file of groupBy(troubled, ([name]) => name.replace(/#[^#]*$/, "")).keys())
      result.warnings.push({ path: file, message: UNKNOWN_FORMAT });
    return result;
  },
};
