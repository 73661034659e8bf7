import { expect, onTestFinished, test } from "vitest";
import { count } from "../support/team.ts";
import { expectConversations, expectToLog, expectToStayCurrent, POINTER, QUESTION, stage, TITLE } from "./stage.ts";

const OFFLINE = { OPENCLAW_OFFLINE: "1", OPENCLAW_NO_RESPAWN: "1" };

function files({ url, workspace }) {
  const model = { id: "test", name: "test", contextWindow: 1_000_000, maxTokens: 1000 };
  const heartbeat = { every: "24h", lightContext: true, target: "none" };
  const config = {
    gateway: { mode: "local", bind: "loopback", port: 18_789, auth: { mode: "token", token: "dummy-gateway-token" } },
    models: {
      catalogRefresh: { enabled: false },
      providers: { local: { baseUrl: `${url}/v1`, apiKey: "dummy", api: "openai-completions", models: [model] } },
    },
    agents: {
      ownership: "explicit",
      defaults: { model: "local/test", skipBootstrap: true },
      entries: { main: { workspace, heartbeat }, other: { workspace: `${workspace}-other` } },
    },
    update: { checkOnStart: false },
    telemetry: { enabled: false },
    discovery: { mdns: { mode: "off" } },
    tools: { toolSearch: false },
    // With a list, no other plugin is loaded.
    plugins: { allow: ["boot-payload-ops"], slots: { memory: "none" } },
    memory: { search: { enabled: false } },
  };
  return { "home/.openclaw/openclaw.json": JSON.stringify(config, null, 2), "ops/AGENTS.md": "Be brief.\n" };
}

async function withGateway() {
  const ops = await stage("openclaw", files);
  const openclaw = (...args) => ops.client("openclaw", args, OFFLINE);
  const gateway = openclaw("gateway", "run");
  onTestFinished(() => void gateway.child.kill());
  await expect
    .poll(() => gateway.output.stdout + gateway.output.stderr, { timeout: 180_000 })
    .toMatch(/\[gateway\] ready/);
  const turn = (text, { agent = "main" } = {}) => openclaw("agent", "--agent", agent, "-m", text).done;
  return { ops, openclaw, turn };
}

test("OpenClaw stays current in conversations, resets, cron runs and subagents, and logs an amount", {
  timeout: 900_000,
}, async () => {
  const { ops, openclaw, turn } = await withGateway();
  const requestWith = async (words) => {
    const find = () => ops.requests.findLast(({ sent }) => JSON.stringify(sent.messages.slice(1)).includes(words));
    await expect.poll(() => find() !== undefined, { timeout: 120_000 }).toBe(true);
    return find().text;
  };

  await expectToStayCurrent(ops, turn);
  expect(ops.requests.at(-1).text.includes(ops.payload.trim()), "the snapshot is held").toBe(true);
  expect(count(ops.requests.at(-1).text, "The van is booked")).toBe(1);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);

  await turn("/reset");
  const current = ops.read("ops/memory/boot-payload.md").trim();
  const afterReset = await ops.sent(turn("Afresh."));
  expect([count(afterReset, current), afterReset.includes("boot-payload update")]).toEqual([1, false]);

  await expectToLog(ops, turn, (command) => ({ tool: /^exec$/, input: { command } }));
  const other = await ops.sent(turn("Hi.", { agent: "other" }));
  expect([other.includes(TITLE), ops.requests.at(-1).tools.join().includes("boot-payload")]).toEqual([false, false]);

  const job = ["--name", "job", "--agent", "main", "--at", "3s", "--session", "isolated", "--no-deliver"];
  expect(await openclaw("cron", "add", ...job, "--message", "Cron work.").done).toMatchObject({ code: 0 });
  expect(count(await requestWith("Cron work."), current)).toBe(1);

  ops.requests.length = 0;
  const event = ["--session-key", "agent:main:main", "--mode", "now", "--text", "Wake up."];
  expect(await openclaw("system", "event", ...event).done).toMatchObject({ code: 0 });
  const heartbeat = await requestWith("Wake up.");
  expect([heartbeat.includes(TITLE), POINTER.test(heartbeat)]).toEqual([false, true]);

  ops.calls.push({ tool: /^sessions_spawn$/, input: { task: "Look around.", context: "isolated" } });
  await ops.sent(turn("Delegate."));
  const subagent = () => ops.requests.find(({ text }) => text.includes("Look around.") && !text.includes("Delegate."));
  await expect.poll(() => subagent() !== undefined, { timeout: 120_000 }).toBe(true);
  expect([count(subagent().text, TITLE), subagent().text.includes("## Conversations")]).toEqual([1, false]);
});

test("an answer to OpenClaw's question is remembered, and a rewound turn is not", { timeout: 900_000 }, async () => {
  const { ops, openclaw, turn } = await withGateway();
  async function call(method, params) {
    const { stdout, stderr, code } = await openclaw(
      "gateway",
      "call",
      method,
      "--json",
      "--params",
      JSON.stringify(params),
    ).done;
    expect(code, stdout + stderr).toBe(0);
    return JSON.parse(stdout);
  }
  const sessionKey = "agent:main:main";
  ops.calls.push({ tool: /^ask_user$/, input: { questions: [QUESTION] } });
  const booked = turn("Book it.");
  const pending = async () => (await call("question.list", {})).questions;
  await expect.poll(pending, { timeout: 120_000 }).toHaveLength(1);
  const [{ id }] = await pending();
  await call("question.resolve", { id, answers: { answers: { room: ["The garden."] } } });
  await booked;
  await turn("The fee is $900.");
  const before = ["User: Book it.", "ops: Which room?", "User: The garden."];
  await expectConversations(ops, [...before, "User: The fee is $900."]);

  const { messages } = await call("chat.history", { sessionKey });
  await call("sessions.rewind", {
    sessionKey,
    entryId: messages.findLast(({ role }) => role === "user").__openclaw.id,
  });
  await expectConversations(ops, before);
  await turn("Leave the fee.");
  await expectConversations(ops, [...before, "User: Leave the fee."]);
});
