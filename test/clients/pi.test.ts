import { expect, test } from "vitest";
import { count } from "../support/team.ts";
import {
  expectConversations,
  expectToBeBlocked,
  expectToLog,
  expectToStayCurrent,
  POINTER,
  stage,
  TITLE,
} from "./stage.ts";

const ARGS = ["--provider", "local", "--model", "test"];
const OFFLINE = { PI_OFFLINE: "1", PI_TELEMETRY: "0" };

function files({ url, workspace }) {
  const models = [{ id: "test", contextWindow: 1_000_000 }];
  const local = { baseUrl: `${url}/v1`, api: "openai-completions", apiKey: "dummy", models };
  return {
    "home/.pi/agent/models.json": JSON.stringify({ providers: { local } }),
    "home/.pi/agent/trust.json": JSON.stringify({ [workspace]: true }),
  };
}

async function pi() {
  const ops = await stage("pi", files, "--strict");
  const turn = (text, { resume, cwd } = {}) =>
    ops.client("pi", [...ARGS, ...(resume ? ["--continue"] : []), "-p", text], { cwd, ...OFFLINE }).done;
  return { ops, turn };
}

test("pi has one copy of the payload through three resumes, logs an amount, and --strict blocks without a payload", async () => {
  const { ops, turn } = await pi();
  await expectToStayCurrent(ops, turn);
  expect(await ops.doctor()).toEqual(["ok", "ok", "ok", "ok"]);
  await expectToLog(ops, turn, (command) => ({ tool: /^bash$/, input: { command } }));
  expect(await ops.sent(turn("Hi.", { cwd: "ops/sub" }))).toMatch(POINTER);
  await expectToBeBlocked(ops, turn);
});

test("in its terminal, pi keeps its payload and is told each change once", async () => {
  const { ops } = await pi();
  const terminal = await ops.terminal("pi", ARGS, "test", OFFLINE);
  await terminal.ask("First.");
  await ops.learn("The van is booked.");
  for (const text of ["Second.", "Third."]) {
    const sent = await terminal.ask(text);
    expect([count(sent, TITLE), sent.includes(ops.payload), count(sent, "The van is booked.")]).toEqual([1, true, 1]);
  }
});

test("a turn that is left behind in pi's tree is taken back, and a clone repeats nothing", async () => {
  const { ops } = await pi();
  const terminal = await ops.terminal("pi", ARGS, "test", OFFLINE);
  await terminal.ask("First.");
  await terminal.ask("The fee is $900.");
  await expectConversations(ops, ["User: First.", "User: The fee is $900."]);
  await terminal.command("/tree");
  await terminal.dialog("Type to search", "fee is", "Enter");
  await terminal.dialog("Summarize branch?", "Enter", "Ctrl-U");
  await terminal.ask("Leave the fee.");
  await terminal.command("/clone");
  await terminal.ask("Shorter.");
  await expectConversations(ops, ["User: First.", "User: Leave the fee.", "User: Shorter."]);
});
