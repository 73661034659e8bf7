/** `MEMORA=… LOCOMO=…/locomo10.json npm run bench:history`. docs/figures.md has the method. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { exportTeam } from "../test/support/export.ts";
import { DAY, HOUR, jsonl, team } from "../test/support/team.ts";
import { claudeFile, withHomes } from "../test/support/transcripts.ts";
import { conversationsOf, letters, messagesOf, sessionsOf } from "./locomo.ts";

const PERSONAS = 5;
const MINUTE = HOUR / 60;

const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), "utf8"));

/** For each budget, the share of all the wanted texts that their payloads hold. */
async function report(name, cases, budgets) {
  expect(cases.length).toBeGreaterThan(0);
  for (const tokens of budgets) {
    const found = [];
    for (const { compile, wanted } of cases) {
      const payload = letters((await compile({ tokens })).text);
      found.push(...wanted.map((text) => payload.includes(letters(text))));
    }
    const share = Math.round((100 * found.filter(Boolean).length) / found.length);
    process.stdout.write(`| ${name} | ${tokens} | ${share}% of ${found.length} |\n`);
  }
}

/** The ids of the sessions that the answers rest on. */
function evidenceIn(folder) {
  const file = fs.readdirSync(folder).find((name) => name.startsWith("evaluation_questions"));
  const { remembering, recommending } = readJson(folder, file).questions;
  const evidence = JSON.stringify([...remembering, ...recommending].map((question) => question.memory_evidence));
  return new Set([...evidence.matchAll(/"session_id":"?(\w+)/g)].map(([, id]) => id));
}

function personaCase(folder) {
  const files = fs.readdirSync(path.join(folder, "conversations")).sort();
  const sessions = files.map((file) => readJson(folder, "conversations", file));
  const ops = team();
  const turns = [];
  for (const { session_id, date, conversation } of sessions) {
    const start = Math.max(Date.parse(date) + 8 * HOUR, (turns.at(-1)?.time ?? 0) + 10 * MINUTE);
    for (const [place, { speaker, message, share_memory }] of conversation.entries()) {
      const role = speaker.includes("user") ? "user" : "assistant";
      turns.push({ id: String(session_id), role, message, isFact: share_memory, time: start + (place * MINUTE) / 4 });
    }
  }
  const lines = turns.map(({ role, message, time }) => ({
    type: role,
    cwd: ops.at("ops"),
    timestamp: new Date(time).toISOString(),
    message: { role, content: [{ type: "text", text: message }] },
  }));
  ops.write({ [claudeFile(ops.at("ops"))]: jsonl(...lines) });
  const facts = turns.filter(({ role, isFact }) => role === "user" && isFact);
  return {
    wanted: [...evidenceIn(folder)].flatMap((id) => facts.find((turn) => turn.id === id)?.message ?? []),
    compile(budget) {
      withHomes(ops).configure({ budget, conversations: { from: ["claude-code"] } });
      return ops.compile({ now: turns.at(-1).time + HOUR });
    },
  };
}

function chatCase(sample) {
  const sessions = sessionsOf(sample);
  const evidence = new Set(sample.qa.flatMap((question) => question.evidence ?? []));
  const turns = sessions.flatMap((session) => session.turns);
  return {
    wanted: turns.filter(({ id }) => evidence.has(id)).map(({ text }) => text),
    compile: (budget) =>
      exportTeam(messagesOf(sessions), { agent: { budget } }).compile({ now: sessions.at(-1).time + 10 * DAY }),
  };
}

test("what a user told an agent", async () => {
  if (!process.env.MEMORA) throw new Error("Set MEMORA to a checkout of github.com/geniesinc/Memora.");
  const root = path.join(process.env.MEMORA, "data/quarterly");
  const personas = fs.readdirSync(root).sort().slice(0, PERSONAS);
  await report(
    "Memora",
    personas.map((name) => personaCase(path.join(root, name))),
    [20_000, 80_000],
  );
});

test("what two people told each other", async () => {
  await report("LoCoMo", conversationsOf().map(chatCase), [2500, 6000]);
});
