import { spawn } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { count } from "../support/team.ts";
import { BIN, expectToBeBlocked, expectToLog, expectToStayCurrent, stage, TITLE } from "./stage.ts";

const CONFIG = "home/.codex/config.toml";

// With /tmp in its sandbox, Codex leaves a /tmp/.git behind, and every scratch folder then seems to lie in a repository.
const config = ({ url, workspace }) => ({
  [CONFIG]: `model = "test"\nmodel_provider = "local"\ncheck_for_update_on_startup = false\nchatgpt_base_url = "${url}"
[model_providers.local]\nname = "local"\nbase_url = "${url}/v1"\nwire_api = "responses"
[analytics]\nenabled = false\n[otel]\nexporter = "none"\nmetrics_exporter = "none"
[features]\nplugins = false\napps = false\nmodel_catalog_lookup = false
[sandbox_workspace_write]\nexclude_slash_tmp = true
[projects."${workspace}"]\ntrust_level = "trusted"\n`,
});

/** What /hooks does when the user trusts them. */
async function trustHooks(ops) {
  const server = spawn(`${BIN}/codex`, ["app-server"], { env: ops.env });
  onTestFinished(() => void server.kill());
  let answers = "";
  server.stdout.on("data", (chunk) => {
    answers += chunk;
  });
  const calls = [
    { id: 1, method: "initialize", params: { clientInfo: { name: "test", version: "1" } } },
    { id: 2, method: "hooks/list", params: { cwds: [ops.at("ops")] } },
  ];
  server.stdin.write(calls.map((call) => `${JSON.stringify(call)}\n`).join(""));
  await expect.poll(() => answers, { timeout: 30_000 }).toMatch(/"id":2.*\n/);
  const { hooks } = JSON.parse(answers.split("\n").find((line) => line.includes('"id":2'))).result.data[0];
  const trusted = hooks.map(({ key, currentHash }) => `[hooks.state."${key}"]\ntrusted_hash = "${currentHash}"\n`);
  ops.write({ [CONFIG]: ops.read(CONFIG) + trusted.join("") });
}

async function codex() {
  const ops = await stage("codex", config, "--strict");
  expect(await ops.doctor()).toEqual(["fail", "ok", "warn"]);
  await trustHooks(ops);
  const turn = (text, { resume, cwd } = {}) =>
    ops.client("codex", ["exec", ...(resume ? ["resume", "--last"] : []), text], { cwd }).done;
  return { ops, turn };
}

test("Codex has one copy of the payload through three resumes, hears what changed, and --strict blocks without one", async () => {
  const { ops, turn } = await codex();
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok"]);
  await expectToStayCurrent(ops, turn);
  expect(count(await ops.sent(turn("Hi.", { cwd: "ops/sub" })), TITLE)).toBe(1);
  await expectToBeBlocked(ops, turn);
});

test("Codex logs an amount unattended", async () => {
  const { ops, turn } = await codex();
  await expectToLog(ops, turn, (cmd) => ({ tool: /^exec_command$/, input: { cmd } }));
});

test.each([false, true])("a Codex subagent has the payload once (forked: %s)", async (fork_context) => {
  const { ops, turn } = await codex();
  ops.calls.push(
    { tool: /^spawn_agent$/, input: { message: "Look around.", fork_context } },
    { tool: /^exec_command$/, input: { cmd: "sleep 5" } },
    { tool: /^exec_command$/, input: { cmd: "sleep 5" } },
  );
  await ops.sent(turn("Delegate."));
  const subagent = ops.requests.find(({ text }) => text.includes("\nLook around.\n"));
  expect(count(subagent.text, TITLE)).toBe(1);
});
