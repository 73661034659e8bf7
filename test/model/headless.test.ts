/** With scripts in the clients' places. test/clients/model.test.ts runs the real ones. */

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { resolveConfig } from "../../src/config/load.ts";
import { openModel } from "../../src/model/client.ts";
import { eventually, team } from "../support/team.ts";

const QUESTION = { system: "Find.", text: "Is $skill set?", maxTokens: 500 };

/** A program that records how it was called, and then runs `script`. */
function client(provider, script, settings = {}) {
  const place = team({
    "bin/program": `#!/usr/bin/env node
const fs = require("node:fs");
const [args, input] = [process.argv.slice(2), fs.readFileSync(0, "utf8")];
const call = { args, input, env: process.env, cwd: process.cwd(), files: fs.readdirSync("."), pid: process.pid };
fs.writeFileSync(__dirname + "/call.json", JSON.stringify(call));
const print = (...values) => console.log(values.map((value) => JSON.stringify(value)).join("\\n"));
${script}`,
  });
  fs.chmodSync(place.at("bin/program"), 0o755);
  const limits = { tokensPerRun: 10_000, timeoutSeconds: 60, deadlineSeconds: 60 };
  const context = { env: { PATH: "", SLACK_BOT_TOKEN: "our-own-token", THEIRS: "kept" }, secrets: ["our-own-token"] };
  return {
    model: openModel({ provider, command: place.at("bin/program"), ...limits, ...settings }, context),
    call: () => JSON.parse(place.read("bin/call.json")),
  };
}

test("a client gets the question on stdin, in an empty folder that is then removed, and none of our secrets", async () => {
  const { model, call } = client(
    "claude-code",
    'print({ result: "Yes.", usage: { input_tokens: 5, cache_read_input_tokens: 60, output_tokens: 2 } });',
    { name: "opus" },
  );
  expect([await model.ask(QUESTION), model.usage]).toMatchObject(["Yes.", { inputTokens: 65, outputTokens: 2 }]);
  const { args, input, env, cwd, files } = call();
  expect([input, files, fs.existsSync(path.dirname(cwd)), env.SLACK_BOT_TOKEN, env.THEIRS]).toEqual([
    QUESTION.text,
    [],
    false,
    undefined,
    "kept",
  ]);
  expect(args.join(" ")).toMatch(/--tools {2}--system-prompt=Find\. --model=opus$/);
});

test("Codex is told to turn off each of the user's MCP servers, and to expand no skill", async () => {
  const { model, call } = client(
    "codex",
    `if (args[0] === "debug") print({ models: [{ slug: "m" }] });
    else if (args[0] === "mcp") print([{ name: "a.b" }]);
    else print({ item: { type: "agent_message", text: input } }, { type: "turn.completed" });`,
  );
  expect([await model.ask(QUESTION), call().input]).toEqual([QUESTION.text, "Is ＄skill set?"]);
  expect(call().args).toContain('mcp_servers={"a.b"={enabled=false}}');
});

test.each([
  [
    "claude-code",
    'print({ is_error: true, result: "Not logged in" });',
    /"Not logged in"\. Check that it is signed in/,
  ],
  ["claude-code", 'console.error("unknown option --safe-mode");', /unknown option.*up to date/],
  ["codex", 'console.error("WARNING: x\\nunknown command");', /lists no models\. unknown command/],
])("when %s fails, its own cause is given", async (provider, script, fault) => {
  await expect(client(provider, script).model.ask(QUESTION)).rejects.toThrow(fault);
});

test("a client that hangs is ended", async () => {
  const { model, call } = client("claude-code", "setInterval(() => {}, 1000);", { timeoutSeconds: 3 });
  await expect(model.ask(QUESTION)).rejects.toThrow("did not answer within 3 s");
  await eventually(() => fs.existsSync(`/proc/${call().pid}`)).toBe(false);
});

test("a program that is not there is named", async () => {
  await expect(client("codex", "", { command: "/no/such/codex" }).model.ask(QUESTION)).rejects.toThrow(
    /such\/codex could not be started/,
  );
});

test.each([
  [{ provider: "ollama" }, "model.name"],
  [{ provider: "codex", baseUrl: "http://127.0.0.1:1" }, "model.baseUrl"],
  [{ provider: "ollama", name: "small", command: "x" }, "model.command"],
])("the model %j is refused for %s", (model, key) => {
  expect(() => resolveConfig({ model, agents: { ops: { workspace: "ops" } } }, "/nowhere/agents.config.json")).toThrow(
    key,
  );
});
