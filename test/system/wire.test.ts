import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { entry, jsonl, manyNotes, NOW_ISO, team } from "../support/team.ts";
import { ownFiles, PAYLOAD, userHook, wired } from "../support/wired.ts";

describe.each(["claude-code", "codex", "gemini", "openclaw", "pi", "opencode"])("%s", (runtime) => {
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
    expect((await ops.checks(`ops: ${runtime} `)).map(({ status }) => status)).toEqual(["ok", "ok", "ok"]);
    expect((await ops.connect(runtime, { strict: true })).changes).toEqual([]);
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

test("only our own commands are allowed, for this agent, and a rule that the user had stays theirs", async () => {
  const ops = wired({ "ops/.claude/settings.json": '{"permissions": {"allow": ["mcp__boot-payload", "Read"]}}' });
  const rules = () => JSON.parse(ops.read("ops/.claude/settings.json")).permissions.allow;
  await ops.connect("claude-code");
  expect(
    rules()
      .slice(2)
      .map((rule) => rule.replace(/^Bash\(\S+ \S*\/dist\/bin\//, "").replaceAll(ops.dir, "")),
  ).toEqual([
    "feedback-log --stdin --workspace /ops --agent ops *)",
    ...["recall", "read", "ls", "explain"].map(
      (name) => `boot-payload ${name} --agent ops --config /agents.config.json *)`,
    ),
    "Bash(feedback-log --stdin)",
  ]);
  const { text } = await ops.compile();
  for (const rule of rules().slice(2, 4)) expect(text).toContain(rule.slice("Bash(".length, -" *)".length));
  await ops.connect("claude-code", { remove: true });
  expect(rules()).toEqual(["mcp__boot-payload", "Read"]);
});

test.each(["[mcp_servers.boot-payload]\nurl = 'http://localhost'\n", "mcp_servers = {}\n"])(
  "a Codex config that reads %s gets no table that TOML would refuse",
  async (text) => {
    const ops = wired({ "ops/.codex/config.toml": text });
    const { remaining } = await ops.connect("codex");
    expect([ops.read("ops/.codex/config.toml"), remaining.join().includes("your own mcp_servers")]).toEqual([
      text,
      true,
    ]);
  },
);

test("a file of the user's where the link would go stops all changes", async () => {
  const ops = wired({ "ops/.claude/boot-payload.md": "Mine." });
  const before = ops.tree();
  await expect(ops.connect("claude-code")).rejects.toThrow("is in the way");
  expect(ops.tree()).toEqual(before);
});

test("a Codex config that cannot be parsed stops all changes, and is not quoted", async () => {
  const ops = wired({ "ops/.codex/config.toml": 'model = "x"\ntoken = "hush-hush' });
  const before = ops.tree();
  await expect(ops.connect("codex")).rejects.toThrow(/^(?!.*hush).*config\.toml cannot be parsed.*line 2/s);
  expect(ops.tree()).toEqual(before);
});

test("a workspace that has moved is wired anew and unwired without a trace", async () => {
  const ops = wired();
  const runtimes = ["claude-code", "gemini", "opencode"];
  for (const runtime of runtimes) await ops.connect(runtime);
  fs.renameSync(ops.at("ops"), ops.at("moved"));
  ops.configure({ workspace: "moved" });
  for (const runtime of runtimes) await ops.connect(runtime);
  expect(ops.read("moved/.claude/settings.json")).not.toContain(ops.at("ops"));
  for (const runtime of runtimes) await ops.connect(runtime, { remove: true });
  expect(fs.readdirSync(ops.at("moved"))).toEqual([]);
});

test("wiring says when it takes a settings file from another agent", async () => {
  const ops = wired({}, {}, { agents: { sales: { workspace: "ops", output: "ops/sales.md" } } });
  await ops.cli(["wire", "--agent", "sales", "--runtime", "codex"], ops.options);
  expect((await ops.connect("codex")).remaining[0]).toContain("served sales");
});
