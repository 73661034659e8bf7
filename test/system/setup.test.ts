import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { FEEDBACK_TYPES } from "../../src/sources/feedback/entry.ts";
import { refuse, slackTeam } from "../support/slack.ts";
import { section, team } from "../support/team.ts";

test("init writes a team that compiles and passes doctor, and overwrites nothing", async () => {
  const home = team();
  await home.cli(["init", "new", "--agent", "sales", "--template", "memory-wiki"]);
  const inside = { cwd: home.at("new") };
  for (const command of ["compile", "doctor"]) expect((await home.cli([command], inside)).code).toBe(0);
  const payload = home.read("new/sales/memory/boot-payload.md");
  expect(section(payload, "Reference").match(/(?<=^### )\w+/gm)).toEqual([
    "DECISIONS",
    "PEOPLE",
    "PROFILE",
    "PROJECTS",
    "STACK",
  ]);
  expect(section(payload, "Working context")).toContain("WORKING.md");
  for (const type of FEEDBACK_TYPES) expect(home.read("new/sales/AGENTS.md")).toContain(type);
  const before = home.tree();
  expect((await home.cli(["init"], inside)).code).toBe(0);
  expect(home.tree()).toEqual(before);
});

test.each([
  "entries: { sales: { workspace: '../work' }, ops: {} }",
  "list: [{ id: 'sales', workspace: '../work' }, { id: 'ops' }]",
])("init --from openclaw reads %s", async (roster) => {
  const binding = "{ agentId: 'sales', match: { channel: 'slack', peer: { kind: 'channel', id: 'C0123' } } }";
  const home = team({
    "claw/openclaw.json": `{ agents: { ${roster} }, bindings: [${binding}] }`,
    "work/AGENTS.md": "Mine.",
  });
  await home.cli(["init", "new", "--from", "openclaw"], { env: { OPENCLAW_STATE_DIR: home.at("claw") } });
  expect((await loadConfig(home.at("new/agents.config.ts"))).agents).toMatchObject([
    { name: "sales", output: home.at("work/boot-payload.md"), slack: { channels: ["C0123"] } },
    { name: "ops", workspace: home.at("claw/workspace-ops") },
  ]);
  expect(home.read("work/AGENTS.md")).toBe("Mine.");
});

test("doctor names each fault with its fix", async () => {
  const ops = await slackTeam([], { channels: [{ id: "C200", name: "board", is_member: false, messages: [] }] });
  ops.configure({ docs: [{ root: "gone" }], slack: { channels: ["ops", "board"] } }, ops.shared);
  ops.slack.scopes = "channels:history,channels:read";
  const failures = async () =>
    Object.fromEntries((await ops.json(["doctor"])).checks.filter(({ ok }) => !ok).map(({ name, fix }) => [name, fix]));
  expect(await failures()).toEqual({
    "slack: scopes": expect.stringContaining("reinstall"),
    "slack: board": expect.stringContaining("/invite"),
    "ops: docs": expect.stringContaining("Check the path"),
    "ops: payload": expect.stringContaining("compile"),
  });
  ops.slack.fault = () => refuse("token_revoked");
  expect((await failures())["slack: token"]).toContain("Reinstall");
  expect((await ops.cli(["doctor"])).code).toBe(1);
});
