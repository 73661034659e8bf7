import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { parseJson5 } from "../../src/base/text/json5.ts";
import { createHandler, createPlugin } from "../../src/runtimes/openclaw/hook.ts";
import { jsonl, NOW, NOW_ISO, team } from "../support/team.ts";
import { ownFiles, PAYLOAD, wired } from "../support/wired.ts";

const inbox = { "inbox/a.jsonl": jsonl({ id: "1", ts: NOW_ISO, channel: "email", text: "Private mail." }) };
const turn = (handler, context) => {
  const bootstrapFiles = [];
  handler({ context: { agentId: "ops", sessionKey: "agent:ops:main", sessionId: "s", bootstrapFiles, ...context } });
  return bootstrapFiles[0]?.content;
};

test("the handler serves its own agent, without the Inbox in shared channels", async () => {
  const ops = wired({ ...ownFiles, ...inbox }, { inbox: {} });
  const { text } = await ops.compile({ now: undefined });
  await ops.wire("openclaw");
  const { default: handler } = await import(pathToFileURL(ops.at("claw/hooks/boot-payload-ops/handler.js")).href);
  expect(turn(handler)).toBe(text);
  expect(turn(handler, { agentId: "sales" })).toBeUndefined();
  expect(turn(handler, { sessionKey: "agent:ops:slack:channel:c1" })).toMatch(
    /^(?![\s\S]*Private mail)[\s\S]*## Status/,
  );
});

test("a conversation keeps its snapshot while warm, up to the maximum age", async () => {
  const ops = team({ "vault/A.md": "First." });
  let minutes = 0;
  const handler = createHandler(
    { agentId: "ops", payload: ops.at(PAYLOAD), cacheMinutes: 10, maxAgeMinutes: 20 },
    () => NOW + minutes * 60_000,
  );
  const seen = [];
  for (const [at, note] of [
    [0, "First."],
    [9, "Second."],
    [18, "Third."],
    [21, "Fourth."],
    [35, "Fifth."],
  ]) {
    minutes = at;
    ops.write({ "vault/A.md": note });
    await ops.compile();
    seen.push(/A\.md\n\n(.*)/.exec(turn(handler))[1]);
  }
  expect(seen).toEqual(["First.", "First.", "First.", "Fourth.", "Fifth."]);
});

test("unwiring one agent leaves hooks on for another", async () => {
  const ops = wired(ownFiles, {}, { agents: { sales: { workspace: "sales" } } });
  await ops.wire("openclaw");
  await ops.cli(["wire", "--agent", "sales", "--runtime", "openclaw"], ops.options);
  await ops.wire("openclaw", "--remove");
  expect(parseJson5(ops.read("claw/openclaw.json")).hooks.internal).toEqual({
    enabled: true,
    entries: { "boot-payload-sales": { enabled: true } },
  });
});

/** The hook and the plugin, as the gateway would call them. */
async function gateway(cfg = {}) {
  const ops = team(
    { "ops/AGENTS.md": "Rules.", "vault/Office.md": "It opens at eight.", "inbox/a.jsonl": "" },
    { inbox: {} },
  );
  const compile = () => ops.compile({ now: undefined });
  await compile();
  const options = {
    agentId: "ops",
    workspace: ops.at("ops"),
    payload: ops.at(PAYLOAD),
    cacheMinutes: 10,
    maxAgeMinutes: 120,
  };
  const [handler, on] = [createHandler(options), {}];
  createPlugin({ ...options, id: "boot-payload-ops" }).register({
    config: cfg,
    on: (event, handle) => Object.assign(on, { [event]: handle }),
  });
  function run(sessionKey, { bootstrapFiles = [{ name: "AGENTS.md" }], trigger = "user" } = {}) {
    handler({ context: { agentId: "ops", sessionKey, sessionId: "s", cfg, bootstrapFiles } });
    const update = on.before_prompt_build({ prompt: "Hi." }, { agentId: "ops", sessionKey, trigger })?.prependContext;
    return { ...bootstrapFiles.at(-1), update };
  }
  const change = () => {
    ops.write({ ...inbox, "ops/memory/working-context/now.md": "Book a van.", "vault/Office.md": "It opens at nine." });
    return compile();
  };
  return { handler, on, run, change };
}

test("an update is repeated until a reset brings the whole payload, and a channel hears nothing private", async () => {
  const { handler, run, change } = await gateway();
  const [main, channel] = ["agent:ops:main", "agent:ops:slack:channel:c1"];
  const [first] = [main, channel].map((key) => run(key));
  expect(first.update).toBeUndefined();
  const { text } = await change();
  for (let round = 0; round < 2; round++)
    expect(run(main)).toMatchObject({
      content: first.content,
      update: expect.stringMatching(/Book a van[\s\S]*Private mail/),
    });
  expect(run(channel).update).toMatch(/^(?![\s\S]*(?:Book a van|Private mail))[\s\S]*It opens at nine\.$/);
  handler({ type: "command", action: "reset", sessionKey: main, context: {} });
  expect(run(main)).toMatchObject({ content: text, update: undefined });
});

test("a cron run gets the payload, a subagent what a channel may see, and a light run a pointer", async () => {
  const { run, change } = await gateway({ agents: { defaults: { heartbeat: { lightContext: true } } } });
  run("agent:ops:main");
  const { text } = await change();
  expect(run("agent:ops:cron:1")).toMatchObject({ name: "AGENTS.md", content: text });
  expect(run("agent:ops:subagent:1")).toMatchObject({
    name: "AGENTS.md",
    content: expect.stringMatching(/^(?![\s\S]*(?:Private mail|Book a van))[\s\S]*It opens at nine/),
  });
  for (const [key, trigger] of [
    ["agent:ops:main", "heartbeat"],
    ["agent:ops:cron:2", "cron"],
  ])
    expect(run(key, { bootstrapFiles: [], trigger })).toMatchObject({
      content: expect.stringMatching(/^boot-payload: [^#]*This run is light/),
      update: undefined,
    });
});

test("an agent's tools are refused to another agent, and all but log_feedback to a channel and a subagent", async () => {
  const { on } = await gateway();
  const isRefused = (tool, agentId, place = "main") =>
    on.before_tool_call({ toolName: `boot-payload-ops__${tool}` }, { agentId, sessionKey: `agent:${agentId}:${place}` })
      ?.block === true;
  expect([isRefused("recall", "ops"), isRefused("log_feedback", "ops", "slack:channel:c1")]).toEqual([false, false]);
  expect([isRefused("read", "sales"), isRefused("recall", "ops", "subagent:1")]).toEqual([true, true]);
  for (const tool of ["recall", "read", "ls", "forget"]) expect(isRefused(tool, "ops", "slack:channel:c1")).toBe(true);
});
