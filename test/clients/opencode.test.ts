import { expect, test } from "vitest";
import { count } from "../support/team.ts";
import { expectToLog, expectToStayCurrent, stage, TITLE } from "./stage.ts";

const OFFLINE = {
  OPENCODE_DISABLE_AUTOUPDATE: "1",
  OPENCODE_DISABLE_MODELS_FETCH: "1",
  OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
  OPENCODE_DISABLE_LSP_DOWNLOAD: "1",
};

function files({ url }) {
  const local = {
    npm: "@ai-sdk/openai-compatible",
    options: { baseURL: `${url}/v1`, apiKey: "dummy" },
    models: { test: { limit: { context: 1_000_000, output: 1000 } } },
  };
  const config = { model: "local/test", enabled_providers: ["local"], share: "disabled", provider: { local } };
  return { "home/.config/opencode/opencode.json": JSON.stringify(config) };
}

test("opencode has the latest payload once, also in a subfolder and a subagent, and logs an amount", async () => {
  const ops = await stage("opencode", files);
  const turn = (text, { resume, cwd = "ops" } = {}) =>
    ops.client("opencode", ["run", ...(resume ? ["--continue"] : []), ...text.split(" ")], {
      cwd,
      PWD: ops.at(cwd),
      ...OFFLINE,
    }).done;
  await expectToStayCurrent(ops, turn);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok"]);
  await expectToLog(ops, turn, (command) => ({ tool: /^bash$/, input: { command, description: "Log" } }));
  expect(count(await ops.sent(turn("Hi.", { cwd: "ops/sub" })), TITLE)).toBe(1);

  ops.calls.push({ tool: /^task$/, input: { subagent_type: "general", description: "Look", prompt: "Look around." } });
  await ops.sent(turn("Delegate."));
  expect(count(ops.requests.find(({ text }) => !text.includes("Delegate.")).text, TITLE)).toBe(1);
});
