import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { count } from "../support/team.ts";
import {
  BIN,
  expectConversations,
  expectToBeBlocked,
  expectToLog,
  expectToStayCurrent,
  QUESTION,
  stage,
  TITLE,
} from "./stage.ts";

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
  expect(await ops.doctor()).toEqual(["fail", "ok", "warn", "ok"]);
  await trustHooks(ops);
  const turn = (text, { resume, cwd } = {}) =>
    ops.client("codex", ["exec", ...(resume ? ["resume", "--last"] : []), text], { cwd }).done;
  return { ops, turn };
}

test("Codex has one copy of the payload through three resumes, hears what changed, and --strict blocks without one", async () => {
  const { ops, turn } = await codex();
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);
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

test("an answer to Codex's question is remembered, a rewound turn is not, and a fork repeats nothing", async () => {
  const { ops } = await codex();
  const terminal = await ops.terminal("codex", ["--no-daemon"], "Ask Codex");
  await terminal.command("/plan");
  ops.calls.push({ tool: /^request_user_input$/, input: { questions: [QUESTION] } });
  await terminal.command("Book it.");
  await terminal.dialog("to add notes", "Tab", "Never the cellar.", "Enter");
  await terminal.requestWith("Never the cellar.");
  await terminal.ask("The fee is $900.");
  const before = ["User: Book it.", "ops: Which room?", "User: Loft; Never the cellar."];
  await expectConversations(ops, [...before, "User: The fee is $900."]);
  await terminal.dialog("Worked for", "Escape", "Escape", "Enter");
  await terminal.dialog("reverted", "Ctrl-U");
  await terminal.ask("Leave the fee.");
  await terminal.command("/fork");
  await terminal.dialog("forked conversation", "Enter");
  await terminal.ask("Shorter.");
  await expectConversations(ops, [...before, "User: Leave the fee.", "User: Shorter."]);
});

test("a rollout that Codex has compressed is read", async () => {
  const { ops, turn } = await codex();
  await turn("Invoice on the 25th.");
  const folder = ops.at("home/.codex/sessions");
  const rollouts = () => fs.readdirSync(folder, { recursive: true }).filter((name) => name.includes("rollout"));
  const [old] = rollouts();
  const lastMonth = new Date(Date.now() - 30 * 86_400_000);
  fs.utimesSync(`${folder}/${old}`, lastMonth, lastMonth);
  ops.calls.push({ tool: /^exec_command$/, input: { cmd: "sleep 3" } });
  await ops.client("codex", ["exec", "--enable", "local_thread_store_compression", "Tidy up."]).done;
  expect(rollouts().filter((name) => name.startsWith(old))).toEqual([`${old}.zst`]);
  await expectConversations(ops, ["User: Invoice on the 25th.", "User: Tidy up."]);
});
