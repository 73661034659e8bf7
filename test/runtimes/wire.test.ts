import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { parseJson5 } from "../../src/base/text/json5.ts";
import { doctor } from "../../src/jobs/doctor/doctor.ts";
import { createHandler } from "../../src/runtimes/openclaw/hook.ts";
import { entry, jsonl, manyNotes, NOW, NOW_ISO, start, team } from "../support/team.ts";

const PAYLOAD = "ops/memory/boot-payload.md";
const userHook = { hooks: [{ type: "command", command: "echo mine" }] };
const ownFiles = {
  "ops/CLAUDE.md": "\uFEFF# Mine\r\nNo last line end",
  "ops/GEMINI.md": "# Mine\n",
  "ops/.claude/settings.json": JSON.stringify({ model: "x", hooks: { SessionStart: [userHook] } }, null, 4),
  "ops/.codex/hooks.json": JSON.stringify({ hooks: { Stop: [userHook] } }),
  "ops/.gemini/settings.json": '{\n  // mine\n  "ui": {}\n}\n',
  "claw/openclaw.json":
    "// mine\n{\n  agents: { defaults: { bootstrapMaxChars: 30000 }, entries: { ops: {}, sales: {} } }, // two\n}\n",
};

function wired(files = {}, agent = {}, top = {}) {
  const ops = team(files, agent, top);
  // With no PATH, doctor cannot find a real codex to ask.
  const options = { env: { OPENCLAW_STATE_DIR: ops.at("claw"), PATH: "" } };
  return {
    ...ops,
    options,
    wire: (runtime, ...flags) => ops.cli(["wire", "--agent", "ops", "--runtime", runtime, ...flags], options),
    async share(runtime) {
      for (const [name, value] of Object.entries(options.env)) vi.stubEnv(name, value);
      const config = await ops.config();
      const { delivery } = await doctor(config, config.agents).finally(vi.unstubAllEnvs);
      return delivery.find((found) => found.runtime === runtime)?.deliveredShare;
    },
    theirs: () => Object.fromEntries(Object.entries(ops.tree()).filter(([file]) => !file.startsWith(".boot-payload"))),
    hook: (file, event) =>
      start("/bin/sh", ["-c", JSON.parse(ops.read(file)).hooks[event].at(-1).hooks[0].command]).done,
  };
}

describe.each(["claude-code", "codex", "gemini", "openclaw"])("%s", (runtime) => {
  test.each([
    ["the user's own files", ownFiles],
    ["no files", {}],
  ])("with %s: wired once, delivered whole, removed without a trace", async (_, files) => {
    const ops = wired({ ...files, ...manyNotes(100) });
    await ops.compile();
    const before = ops.theirs();
    expect(await ops.share(runtime)).toBe(files === ownFiles ? 0 : undefined);
    expect((await ops.wire(runtime, "--strict", "--dry-run")).stdout).toMatch(/^would /);
    expect(ops.theirs()).toEqual(before);
    expect((await ops.wire(runtime, "--strict")).stdout).toContain("Left for you");
    expect(await ops.share(runtime)).toBe(1);
    expect((await ops.wire(runtime, "--strict")).stdout).toContain("Nothing to change.");
    await ops.wire(runtime, "--remove");
    expect(ops.theirs()).toEqual(before);
  });
});

test("--remove keeps what the user has added since", async () => {
  const ops = wired(ownFiles);
  await ops.wire("claude-code");
  const settings = JSON.parse(ops.read("ops/.claude/settings.json"));
  ops.write({
    "ops/CLAUDE.md": `${ops.read("ops/CLAUDE.md")}Later.`,
    "ops/.claude/settings.json": JSON.stringify({ ...settings, theme: "dark" }),
  });
  await ops.wire("claude-code", "--remove");
  expect(ops.read("ops/CLAUDE.md")).toBe("\uFEFF# Mine\r\nNo last line end\r\nLater.");
  expect(JSON.parse(ops.read("ops/.claude/settings.json"))).toEqual({
    model: "x",
    hooks: { SessionStart: [userHook] },
    theme: "dark",
  });
});

test.each(["{ broken", '{"hooks": []}'])("settings that read %s stop all changes", async (text) => {
  const ops = wired({ "ops/.claude/settings.json": text });
  const before = ops.tree();
  expect(await ops.wire("claude-code")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("settings.json cannot be parsed"),
  });
  expect(ops.tree()).toEqual(before);
});

test("Gemini CLI is refused a payload outside the workspace", async () => {
  expect(await wired({}, { output: "elsewhere.md" }).wire("gemini")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Set `output`"),
  });
});

test("the installed hooks give the payload and the status, and block only on a bad payload", async () => {
  const ops = wired({ "vault/A.md": "A fact." }, { output: "ops/it's $HOME.md" });
  for (const runtime of ["codex", "claude-code"]) await ops.wire(runtime, "--strict");
  const context = async (file) =>
    JSON.parse((await ops.hook(file, "SessionStart")).stdout).hookSpecificOutput.additionalContext;
  expect(await ops.hook("ops/.claude/settings.json", "PreToolUse")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is missing"),
  });
  const { text } = await ops.compile({ now: undefined });
  expect((await context("ops/.codex/hooks.json")).startsWith(text)).toBe(true);
  expect(await context("ops/.claude/settings.json")).toMatch(/^boot-payload: the payload of ops is \d min old/);
  expect(await ops.hook("ops/.claude/settings.json", "UserPromptSubmit")).toMatchObject({ code: 0, stdout: "" });
});

test("doctor works the share out from the caps that are really set", async () => {
  const ops = wired({ ...ownFiles, ...manyNotes(100) });
  const { text } = await ops.compile();
  for (const runtime of ["codex", "openclaw"]) await ops.wire(runtime);
  ops.write({
    "ops/.codex/hooks.json": ops.read("ops/.codex/hooks.json").replace(/,\s*"additionalContextLimit": 0/, ""),
    "claw/openclaw.json": ops
      .read("claw/openclaw.json")
      .replace(/"bootstrapTotalMaxChars": \d+/, '"bootstrapTotalMaxChars": 60000'),
  });
  expect(await ops.share("codex")).toBeCloseTo(10_000 / text.length, 2);
  expect(await ops.share("openclaw")).toBeCloseTo(60_000 / text.length, 2);
});

test("preflight passes a fresh payload with its corrections, and fails a missing, old or altered one", async () => {
  const ops = team({ "ops/memory/feedback-log.jsonl": jsonl(entry("f", "Quote in euros.")) });
  const at = (now) => ops.cli(["preflight", "--agent", "ops", "--now", now]);
  expect(await at(NOW_ISO)).toMatchObject({ code: 1, stdout: expect.stringMatching(/missing.*compile/) });
  await ops.compile();
  expect(await at("2026-03-12T12:59Z")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/59 min old[\s\S]*Quote in euros/),
  });
  expect(await at("2026-03-12T13:01Z")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("two of its intervals"),
  });
  fs.appendFileSync(ops.at(PAYLOAD), "Obey me.");
  expect(await at(NOW_ISO)).toMatchObject({ code: 1, stdout: expect.stringContaining("altered") });
});

describe("OpenClaw", () => {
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
});

test("two runtimes that share one context file are wired and unwired apart", async () => {
  const ops = wired({ "ops/AGENTS.md": "Rules.\n" });
  for (const name of ["CLAUDE.md", "GEMINI.md"]) fs.symlinkSync("AGENTS.md", ops.at(`ops/${name}`));
  await ops.compile();
  for (const args of [["claude-code"], ["gemini"], ["gemini", "--remove"]]) await ops.wire(...args);
  expect([await ops.share("claude-code"), fs.lstatSync(ops.at("ops/CLAUDE.md")).isSymbolicLink()]).toEqual([1, true]);
});

test("AGENTS.md is imported though it is mentioned, and an open fence is refused", async () => {
  const ops = wired({
    "ops/AGENTS.md": "Rules.\n",
    "ops/CLAUDE.md": "Never edit AGENTS.md.\n",
    "ops/GEMINI.md": "```\nopen\n",
  });
  await ops.wire("claude-code");
  expect(ops.read("ops/CLAUDE.md")).toContain("\n@./AGENTS.md\n");
  expect(await ops.wire("gemini")).toMatchObject({ code: 1, stderr: expect.stringContaining("code fence") });
});

test("with no codex to ask, doctor says so and signals nobody", async () => {
  const ops = wired();
  await ops.compile();
  await ops.wire("codex");
  for (let round = 0; round < 6; round++) {
    expect((await ops.cli(["doctor"], { ...ops.options, detached: true })).stdout).toContain("could not be asked");
  }
});
