import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { RUNTIME_NAMES } from "../../src/config/schema.ts";
import { WHEN_TO_LOG } from "../../src/payload/how-to-log.ts";
import { count, team } from "../support/team.ts";
import { ownFiles, PAYLOAD, wired } from "../support/wired.ts";

const TABLE = "| When | type | summary |";
const failures = (checks) => checks.filter(({ ok }) => !ok).map(({ name }) => name);

describe.each(RUNTIME_NAMES)("%s", (runtime) => {
  const command =
    (ops) =>
    (...args) =>
      ops.cli(args, ops.options);

  test("an agent with rules of its own gets the table of when to log, once", async () => {
    const ops = wired({ ...ownFiles, "ops/AGENTS.md": "Mine." });
    ops.write({ "claw/openclaw.json": JSON.stringify({ agents: { entries: { ops: { workspace: ops.at("ops") } } } }) });
    await ops.connect(runtime);
    await command(ops)("compile");
    expect([count(ops.read(PAYLOAD), TABLE), await ops.share(runtime)]).toEqual([1, 1]);
    const loaded = { "claude-code": "CLAUDE.md", gemini: "GEMINI.md" }[runtime] ?? "AGENTS.md";
    fs.appendFileSync(ops.at(`ops/${loaded}`), `\n${WHEN_TO_LOG}\n`);
    await command(ops)("compile");
    expect(ops.read(PAYLOAD)).not.toContain(TABLE);
  });

  test("a rename fails doctor until it is wired again", async () => {
    const ops = wired(ownFiles);
    await ops.connect(runtime);
    const agents = { help: { workspace: "ops" } };
    ops.write({ "agents.config.json": JSON.stringify({ agents }) });
    ops.write({ "claw/openclaw.json": ops.read("claw/openclaw.json").replace(/\bops: \{/, "help: {") });
    await command(ops)("compile");
    expect(failures(await ops.checks(""))).toContain(`help: ${runtime} start`);
    expect((await command(ops)("wire")).code).toBe(0);
    await command(ops)("compile");
    expect(failures(await ops.checks(""))).toEqual([]);
    expect(JSON.stringify(ops.theirs())).not.toMatch(/--agent\W+ops\b/);
  });

  test("a removed agent fails doctor, and wire --remove takes all of it out", async () => {
    const ops = wired(ownFiles, {}, { agents: { sales: { workspace: "sales" } } });
    await ops.compile({ now: undefined });
    const before = ops.theirs();
    await ops.connect(runtime);
    ops.write({ "agents.config.json": JSON.stringify({ agents: { sales: { workspace: "sales" } } }) });
    expect(await ops.checks("ops")).toMatchObject([
      { status: "fail", fix: expect.stringContaining("wire --remove --agent ops") },
    ]);
    expect((await command(ops)("wire", "--remove", "--agent", "ops")).code).toBe(0);
    ops.write({ "agents.config.json": before["agents.config.json"] });
    expect(ops.theirs()).toEqual(before);
  });
});

test.each([
  ["a Node that is gone", "command", "/gone/node", "which is gone"],
  ["another program", "command", "/bin/sh", "not what `wire` wrote"],
])("doctor does not start %s", async (_, key, value, said) => {
  const ops = wired();
  await ops.connect("claude-code");
  const settings = JSON.parse(ops.read("ops/.mcp.json"));
  settings.mcpServers["boot-payload"][key] = value;
  ops.write({ "ops/.mcp.json": JSON.stringify(settings) });
  expect(await ops.checks("ops: claude-code start")).toMatchObject([
    { status: "fail", message: expect.stringContaining(said) },
  ]);
});

test("doctor finds a config that loads only with this shell's variables", async () => {
  const config = 'export default { agents: { ops: { workspace: process.env.DESK.trim(), runtime: "codex" } } };';
  const ops = team({ "new/agents.config.mjs": config, "new/ops/MEMORY.md": "Ada founded us." });
  const options = { cwd: ops.at("new"), env: { DESK: "ops" } };
  await ops.cli(["wire"], options);
  expect(failures((await ops.json(["doctor"], options)).checks)).toContain("ops: codex start");
});

test("init adds an agent to a config that it leaves alone, and wire knows each one's runtime", async () => {
  const home = team();
  await home.cli(["init", "new", "--agent", "sales", "--runtime", "claude-code"]);
  const inside = (...args) => home.cli(args, { cwd: home.at("new") });
  const config = home.read("new/agents.config.ts");
  const { code, stdout } = await inside("init", "--agent", "support", "--runtime", "gemini");
  expect([code, home.read("new/agents.config.ts")]).toEqual([0, config]);
  const [lines] = /^( +)support: \{$[\s\S]*?^\1\},$/m.exec(stdout);
  home.write({ "new/agents.config.ts": config.replace("agents: {\n", `$&${lines}\n`) });
  expect((await loadConfig(home.at("new/agents.config.ts"))).agents).toMatchObject([
    { name: "support", workspace: home.at("new/support"), tokenScale: 1 },
    { name: "sales", tokenScale: 1.55 },
  ]);
  for (const agent of ["sales", "support"]) await inside("wire", "--agent", agent);
  expect(["sales/CLAUDE.md", "sales/GEMINI.md", "support/GEMINI.md"].map((file) => home.has(`new/${file}`))).toEqual([
    true,
    false,
    true,
  ]);
  expect(await inside("init", "--agent", "third", "--workspace", "sales")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('the workspace of "sales"'),
  });
});

test.each([
  ["claude-code", {}, 1],
  ["claude-code", { tokenScale: 1.55 }, 0],
  ["codex", {}, 0],
])("%s with %j draws %i warnings of its tokens", async (runtime, agent, warnings) => {
  const ops = wired({}, agent);
  await ops.connect(runtime);
  expect(await ops.checks("ops: tokens")).toHaveLength(warnings);
});

test("a config behind a symbolic link is one config", async () => {
  const ops = wired({ "elsewhere/.keep": "" }, { runtime: "claude-code" });
  fs.symlinkSync(ops.at("agents.config.json"), ops.at("elsewhere/agents.config.json"));
  fs.symlinkSync(ops.dir, ops.at("elsewhere/folder"));
  const through = (cwd, ...args) => ops.json(args, { ...ops.options, cwd: ops.at(cwd) });
  await through("elsewhere", "wire");
  await through("elsewhere", "compile");
  expect((await through(".", "wire")).changes).toEqual([]);
  expect((await through(".", "wire", "--config", "elsewhere/folder/agents.config.json")).changes).toEqual([]);
  expect([failures(await ops.checks("")), ops.has("elsewhere/.boot-payload")]).toEqual([[], false]);
});
