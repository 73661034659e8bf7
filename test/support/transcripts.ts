/** Invented transcripts, in the shapes that the real clients write. `turns` are [hours ago, what the user says, the answer]. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { HOUR, jsonl, NOW } from "./team.ts";

export const INJECTED = "Injected by the runtime.";
export const at = (hoursAgo, seconds = 0) => new Date(NOW - hoursAgo * HOUR + seconds * 1000).toISOString();
const startOf = ([[hoursAgo] = [999]]) => at(hoursAgo);
const text = (words) => ({ type: "text", text: words });

export const claudeFile = (cwd, name = "s1") => `claude/projects/${cwd.replace(/[^A-Za-z0-9]/g, "-")}/${name}.jsonl`;

export const claudeLines = (cwd, turns) =>
  jsonl(
    ...turns.flatMap(([hoursAgo, said, answer]) => {
      const line = (type, seconds, content, more) => ({
        type,
        cwd,
        timestamp: at(hoursAgo, seconds),
        message: { role: type, content },
        ...more,
      });
      return [
        { type: "queue-operation", content: INJECTED },
        line("user", 0, [text(`<system-reminder>${INJECTED}</system-reminder>`), text(said)]),
        { type: "attachment", cwd, attachment: { type: "instructions", files: [{ content: INJECTED }] } },
        { type: "api-request-blob", message: { role: "user", content: INJECTED } },
        line("user", 1, INJECTED, { isMeta: true }),
        line("assistant", 2, [text(INJECTED), { type: "tool_use", name: "Bash" }]),
        line("user", 3, [{ type: "tool_result", content: INJECTED }]),
        line("user", 4, INJECTED, { isSidechain: true }),
        line("assistant", 5, [{ type: "thinking", thinking: INJECTED }, text(answer)]),
        line("user", 6, `<task-notification>done</task-notification>\n${INJECTED}`),
        line("assistant", 7, [text(INJECTED)]),
        line("user", 8, INJECTED, { isCompactSummary: true }),
      ];
    }),
  );

const codexLines = (cwd, turns) =>
  jsonl(
    { timestamp: startOf(turns), type: "session_meta", payload: { cwd, source: "cli" } },
    ...turns.flatMap(([hoursAgo, said, answer]) => {
      const event = (seconds, item) => ({
        timestamp: at(hoursAgo, seconds),
        type: "event_msg",
        payload: { type: "item_completed", item },
      });
      return [
        {
          timestamp: at(hoursAgo),
          type: "response_item",
          payload: { type: "message", role: "user", content: [{ type: "input_text", text: INJECTED }] },
        },
        event(0, {
          type: "UserMessage",
          content: [text(`# Context from my IDE setup:\n${INJECTED}\n## My request for Codex:\n${said}`)],
        }),
        event(1, { type: "AgentMessage", phase: "commentary", content: [{ type: "Text", text: INJECTED }] }),
        event(2, { type: "CommandExecution", output: INJECTED }),
        event(5, { type: "AgentMessage", content: [{ type: "Text", text: answer }] }),
      ];
    }),
  );

const geminiLines = (turns) =>
  jsonl(
    { sessionId: "s1", startTime: startOf(turns), kind: "main" },
    {
      id: "0",
      timestamp: at(999),
      type: "user",
      content: [{ text: `<session_context>${INJECTED}</session_context>` }],
    },
    ...turns.flatMap(([hoursAgo, said, answer]) => [
      {
        id: "u",
        timestamp: at(hoursAgo),
        type: "user",
        content: [
          { text: `<hook_context>${INJECTED}</hook_context>\n\n${said}` },
          { text: "\n--- Content from referenced files ---" },
          { text: INJECTED },
        ],
      },
      { $set: { lastUpdated: at(hoursAgo) } },
      { id: "a", timestamp: at(hoursAgo, 1), type: "gemini", content: INJECTED },
      { id: "a", timestamp: at(hoursAgo, 1), type: "gemini", content: INJECTED, toolCalls: [{ result: INJECTED }] },
      { id: "b", timestamp: at(hoursAgo, 5), type: "gemini", content: answer },
    ]),
  );

/** A zstd frame that holds its bytes as they are. */
export function zstd(json) {
  const [data, sizes] = [Buffer.from(json), Buffer.alloc(7)];
  sizes.writeUInt32LE(data.length);
  sizes.writeUIntLE(data.length * 8 + 1, 4, 3);
  return Buffer.concat([Buffer.from("28b52ffda0", "hex"), sizes, data]).toString("hex");
}

/** Adds a session to OpenClaw's database. A turn's fourth part is what OpenClaw knows of its sender. */
export function openClawSession(ops, cwd, turns, key = "agent:main:main") {
  const file = ops.at("claw/agents/main/agent/openclaw-agent.sqlite");
  const event = (timestamp, message) => ({ type: "message", timestamp, message });
  const events = [
    { type: "session", timestamp: startOf(turns), cwd },
    ...turns.flatMap(([hoursAgo, said, answer, sender = { senderIsOwner: true }]) => [
      event(at(hoursAgo), {
        role: "user",
        content: `Conversation info: ⟦openclaw:ctx⟧\n\`\`\`json\n"${INJECTED}"\n\`\`\`\n\n[Thu 2026-03-12 09:00 UTC] ${said}`,
        __openclaw: sender,
      }),
      event(at(hoursAgo, 1), { role: "toolResult", content: [text(INJECTED)] }),
      event(at(hoursAgo, 5), { role: "assistant", content: [text(answer)] }),
      event(at(hoursAgo, 6), { role: "user", content: "[OpenClaw heartbeat poll]" }),
      event(at(hoursAgo, 7), { role: "assistant", content: [text(INJECTED)] }),
    ]),
  ];
  const rows = events.map((one, seq) => {
    const json = JSON.stringify(one);
    return `('${key} ${cwd}', ${seq}, ${seq % 2 ? `NULL, x'${zstd(json)}'` : `'${json.replaceAll("'", "''")}', NULL`})`;
  });
  fs.mkdirSync(path.dirname(file), { recursive: true });
  execFileSync("sqlite3", [file], {
    input: `CREATE TABLE IF NOT EXISTS transcript_events (session_id, seq, event_json, event_zstd, PRIMARY KEY (session_id, seq));
      CREATE TABLE IF NOT EXISTS session_windows (session_id PRIMARY KEY, session_key, chat_type);
      INSERT OR IGNORE INTO session_windows VALUES ('${key} ${cwd}', '${key}', NULL);
      INSERT OR IGNORE INTO transcript_events VALUES ${rows.join(", ")};`,
  });
}

const piLines = (cwd, turns) =>
  jsonl(
    { type: "session", version: 3, timestamp: startOf(turns), cwd },
    ...turns.flatMap(([hoursAgo, said, answer]) => {
      const line = (seconds, role, content) => ({
        type: "message",
        parentId: "p",
        timestamp: at(hoursAgo, seconds),
        message: { role, content },
      });
      return [
        line(0, "system", INJECTED),
        line(0, "user", [text(`<file name="a.md">\n${INJECTED}\n</file>\n${said}`)]),
        { type: "custom_message", parentId: "p", content: INJECTED },
        line(1, "assistant", [text(INJECTED), { type: "toolCall", name: "bash" }]),
        line(2, "toolResult", [text(INJECTED)]),
        line(5, "assistant", [{ type: "thinking", thinking: INJECTED }, text(answer)]),
        { type: "compaction", parentId: "p", summary: INJECTED },
      ];
    }),
  );

function writeOpencode(ops, cwd, turns) {
  const sql = (value) => `'${JSON.stringify(value).replaceAll("'", "''")}'`;
  const message = (session, hoursAgo, seconds, data, ...parts) => {
    const time = Date.parse(at(hoursAgo, seconds));
    const id = `${session} ${time}`;
    return [
      `INSERT OR IGNORE INTO message VALUES ('${id}', '${session}', ${time}, ${time}, ${sql(data)});`,
      ...parts.map((part, n) => `INSERT OR IGNORE INTO part VALUES ('${id} ${n}', '${id}', ${sql(part)});`),
    ];
  };
  const rows = turns.flatMap(([hoursAgo, said, answer]) => [
    ...message(cwd, hoursAgo, 0, { role: "user", summary: { diffs: [] } }, text(said), {
      ...text(INJECTED),
      synthetic: true,
    }),
    ...message(cwd, hoursAgo, 1, { role: "assistant" }, text(INJECTED), { type: "tool", state: { output: INJECTED } }),
    ...message(`${cwd} child`, hoursAgo, 2, { role: "user" }, text(INJECTED)),
    ...message(cwd, hoursAgo, 5, { role: "assistant" }, { type: "reasoning", text: INJECTED }, text(answer)),
    ...message(cwd, hoursAgo, 6, { role: "user" }, { type: "compaction" }),
    ...message(cwd, hoursAgo, 7, { role: "assistant", summary: true }, text(INJECTED)),
  ]);
  fs.mkdirSync(ops.at("data/opencode"), { recursive: true });
  execFileSync("sqlite3", [ops.at("data/opencode/opencode.db")], {
    input: `CREATE TABLE IF NOT EXISTS session (id PRIMARY KEY, parent_id, directory, time_created);
      CREATE TABLE IF NOT EXISTS message (id PRIMARY KEY, session_id, time_created, time_updated, data);
      CREATE TABLE IF NOT EXISTS part (id PRIMARY KEY, message_id, data);
      INSERT OR IGNORE INTO session VALUES ('${cwd}', NULL, '${cwd}', ${Date.parse(startOf(turns))}), ('${cwd} child', '${cwd}', '${cwd}', 0);
      BEGIN; ${rows.join("\n")} COMMIT;`,
  });
}

/** Each writes one session that was held in `cwd`. */
export const SESSIONS = {
  "claude-code": (ops, cwd, turns) => ops.write({ [claudeFile(cwd)]: claudeLines(cwd, turns) }),
  codex: (ops, cwd, turns) =>
    ops.write({ [`codex/sessions/2026/03/12/rollout-${path.basename(cwd)}.jsonl`]: codexLines(cwd, turns) }),
  gemini: (ops, cwd, turns) =>
    ops.write({
      [`.gemini/tmp/${path.basename(cwd)}/.project_root`]: cwd,
      [`.gemini/tmp/${path.basename(cwd)}/chats/session-1.jsonl`]: geminiLines(turns),
    }),
  pi: (ops, cwd, turns) => ops.write({ [`pi/sessions/-${cwd.replaceAll("/", "-")}--/1.jsonl`]: piLines(cwd, turns) }),
  opencode: writeOpencode,
};

/** Points every runtime's home into the team's folder. */
export function withHomes(ops) {
  const homes = {
    CLAUDE_CONFIG_DIR: "claude",
    CODEX_HOME: "codex",
    GEMINI_CLI_HOME: ".",
    OPENCLAW_STATE_DIR: "claw",
    PI_CODING_AGENT_DIR: "pi",
    XDG_DATA_HOME: "data",
  };
  ops.write({
    ".env": Object.entries(homes)
      .map(([name, folder]) => `${name}=${ops.at(folder)}\n`)
      .join(""),
  });
  return ops;
}
