import os from "node:os";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { loadConfig, resolveConfig } from "../../src/config/load.ts";
import { team } from "../support/team.ts";

const withAgent = (agent, top = {}) =>
  resolveConfig({ ...top, agents: { ops: { workspace: "ops", ...agent } } }, "/team/agents.config.json");

test("defaults are filled in, and paths are relative to the config", () => {
  expect(withAgent({ docs: [{ root: "~/Vault" }] }).agents[0]).toMatchObject({
    output: "/team/ops/memory/boot-payload.md",
    budget: { tokens: 80_000 },
    slack: { messages: 50, days: 7, threadHours: 48, scan: 999 },
    docs: [{ root: `${os.homedir()}/Vault`, include: ["**/*.md"] }],
  });
});

test.each([
  [{ budget: { token: 1 } }, {}, 'agents.ops.budget.token: unknown key. Did you mean "tokens"?'],
  [{ docs: [{ root: "v", exlude: [] }] }, {}, 'agents.ops.docs[0].exlude: unknown key. Did you mean "exclude"?'],
  [{ workspace: undefined }, {}, "agents.ops.workspace: this key is required"],
  [{ slack: { messages: "50" } }, {}, "agents.ops.slack.messages: expected number"],
  [{ feedback: { from: ["opps"] } }, {}, 'Did you mean "ops"?'],
  [{ schedule: "hourly" }, {}, "agents.ops.schedule: expected a cron"],
  [{}, { timezone: "Mars/Olympus" }, "timezone: expected an IANA zone"],
])("a wrong config names the key: %j %j", (agent, top, message) => {
  expect(() => withAgent(agent, top)).toThrow(message);
});

test("a secret put in the config by mistake is not echoed", () => {
  expect(() => withAgent({}, { slack: { tokenEnv: "hunter-2-secret" } })).toThrow(
    /^(?![\s\S]*hunter)[\s\S]*belongs in \.env/,
  );
});

test.each([
  [
    "c.ts",
    'import { defineConfig } from "boot-payload";\r\nconst role: string = "Café";\r\nexport default defineConfig({ agents: { ops: { workspace: "ops", role } } });',
  ],
  ["c.mjs", 'export default { agents: { ops: { workspace: "ops", role: "Café" } } };'],
  ["c.yaml", "agents:\r\n  ops:\r\n    workspace: ops\r\n    role: Café\r\n    output:\r\n"],
  ["c.json", '{"agents":{"ops":{"workspace":"ops","role":"Café"}}}'],
])("%s loads with or without a byte-order mark", async (name, text) => {
  for (const bytes of [Buffer.from(text), Buffer.from(`\uFEFF${text}`), Buffer.from(`\uFEFF${text}`, "utf16le")]) {
    expect((await loadConfig(team({ [name]: bytes }).at(name))).agents[0].role).toBe("Café");
  }
});

test("a .env as Windows saves it gives the token", async () => {
  const ops = team({
    ".env": Buffer.from('\uFEFFa stray line\r\n# note\r\nexport SLACK_BOT_TOKEN = "abc-123-def" \r\n', "utf16le"),
  });
  expect((await ops.config()).secrets).toEqual(["abc-123-def"]);
});

test("a config that is code can set a variable, and one that never finishes is refused", async () => {
  const ops = team({
    "c.mjs":
      'process.env.TEST_TOKEN = "set-by-the-config"; export default { slack: { tokenEnv: "TEST_TOKEN" }, agents: { ops: { workspace: "ops" } } };',
    "stuck.mjs": "await new Promise(() => {}); export default {};",
    "wrong.mjs": 'export default { agents: { ops: { workspace: () => "ops", sources: [{ name: "x" }] } } };',
  });
  expect((await loadConfig(ops.at("c.mjs"))).secrets).toEqual(["set-by-the-config"]);
  delete process.env.TEST_TOKEN;
  await expect(loadConfig(ops.at("stuck.mjs"))).rejects.toThrow(/stuck.mjs: it did not answer/);
  await expect(loadConfig(ops.at("wrong.mjs"))).rejects.toThrow(
    /workspace: expected string[\s\S]*sources\[0\]: expected `command`, `mcp`, or a collect/,
  );
});

test("a config that is not UTF-8 warns in the payload, as a note does", async () => {
  const ops = team();
  const role = "Помощник по продажам и поставкам на складе";
  ops.write({
    "agents.config.json": iconv.encode(JSON.stringify({ agents: { ops: { workspace: "ops", role } } }), "windows-1251"),
  });
  const { text } = await ops.compile();
  expect(text).toContain("Warning (config): agents.config.json: it is not valid UTF-8");
});

test.each([
  ["agents:\n  ops:\n    workspace:\u00A0ops\n", 3],
  ["agents:\n\u00A0\u00A0ops:\n    workspace: ops\n", 2],
  ["# a:\u00A0b\nagents:\n  ops:\n    workspace: ops\n    docs:\n      -\u00A0root: v\n", 6],
])("a no-break space in %j is named as the cause", async (text, line) => {
  await expect(loadConfig(team({ "c.yaml": text }).at("c.yaml"))).rejects.toThrow(`line ${line} has a no-break space`);
});
